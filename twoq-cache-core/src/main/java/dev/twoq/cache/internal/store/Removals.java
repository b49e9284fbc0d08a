package dev.twoq.cache.internal.store;

import dev.twoq.cache.RemovalCause;
import dev.twoq.cache.RemovalListener;
import dev.twoq.cache.internal.seam.Scoped;
import org.jspecify.annotations.Nullable;

/** The removals that one call makes under the lock, kept until it can tell the listener. */
public final class Removals {
  /** It is made before the value leaves, so that a full heap cannot lose the news. */
  static final class Removal {
    final Journal journal;
    final Object key;
    final RemovalCause cause;

    /** Null if nothing left after all. */
    @Nullable Object value;

    @Nullable Removal next;

    Removal(Journal journal, Object key, RemovalCause cause) {
      this.journal = journal;
      this.key = key;
      this.cause = cause;
    }
  }

  /** Leads a cache's removals to the call that holds its lock. */
  static final class Journal {
    private final @Nullable RemovalListener<Object, Object> listener;

    /** Whether a call may have removals to report: its own, or those of a cache in its budget. */
    private final boolean collects;

    private Removals current = new Removals();

    @SuppressWarnings("unchecked")
    Journal(@Nullable RemovalListener<?, ?> listener, boolean sharesBudget) {
      collects = listener != null || sharesBudget;
      this.listener = (RemovalListener<Object, Object>) listener;
    }

    boolean hasListener() {
      return listener != null;
    }

    Removals forOneCall() {
      return collects ? new Removals() : current;
    }

    /** Needs the lock. */
    void leadTo(Removals removals) {
      if (listener != null) {
        current = removals;
      }
    }

    /** Returns a record to give the value to, or null if nobody listens. Needs the lock. */
    @Nullable Removal open(Object key, RemovalCause cause) {
      return listener == null ? null : current.append(new Removal(this, key, cause));
    }

    /** Tells the listener of a value that has left. The caller must not hold the lock. */
    void report(Object key, Object value, RemovalCause cause) {
      if (listener == null) {
        return;
      }
      try {
        listener.onRemoval(Scoped.keyOf(key), Values.fromStored(value), cause);
      } catch (Throwable failure) {
        Warnings.log("A removal listener failed", failure);
      }
    }
  }

  private @Nullable Removal first;
  private @Nullable Removal last;

  private Removals() {}

  /** Returns a place for the removals of a call that belongs to no one cache. */
  public static Removals forAnyCaches() {
    return new Removals();
  }

  private Removal append(Removal removal) {
    if (last == null) {
      first = removal;
    } else {
      last.next = removal;
    }
    last = removal;
    return removal;
  }

  public boolean isEmpty() {
    return first == null;
  }

  /** Tells the listener, and lets go of the keys and values. */
  public void report() {
    while (first != null) {
      Removal removal = first;
      first = removal.next;
      last = first == null ? null : last;
      if (removal.value != null) {
        removal.journal.report(removal.key, removal.value, removal.cause);
      }
    }
  }
}
