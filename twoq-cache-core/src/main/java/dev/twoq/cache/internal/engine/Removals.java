package dev.twoq.cache.internal.engine;

import dev.twoq.cache.RemovalCause;
import dev.twoq.cache.RemovalListener;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Collects removals under the policy lock, and tells the listener once it is released. */
final class Removals {
  record Removal(Object key, Object value, RemovalCause cause) {}

  private final @Nullable RemovalListener<Object, Object> listener;
  private @Nullable List<Removal> pending;

  @SuppressWarnings("unchecked")
  Removals(@Nullable RemovalListener<?, ?> listener) {
    this.listener = (RemovalListener<Object, Object>) listener;
  }

  boolean hasListener() {
    return listener != null;
  }

  /** Needs the policy lock. */
  void add(Object key, Object value, RemovalCause cause) {
    if (listener != null) {
      if (pending == null) {
        pending = new ArrayList<>(2);
      }
      pending.add(new Removal(key, value, cause));
    }
  }

  /** Leaves what was collected under the policy lock, which is still held, for later. */
  void postponeTo(Aftermath aftermath) {
    List<Removal> removals = pending;
    if (removals != null) {
      pending = null;
      aftermath.add(() -> reportAll(removals));
    }
  }

  /** Releases the policy lock, then reports what was collected under it. */
  void unlockAndReport(PolicyLock lock) {
    List<Removal> removals = pending;
    if (removals == null) {
      lock.unlock();
      return;
    }
    pending = null;
    lock.unlock();
    reportAll(removals);
  }

  private void reportAll(List<Removal> removals) {
    for (Removal removal : removals) {
      report(removal.key(), removal.value(), removal.cause());
    }
  }

  void report(Object key, Object value, RemovalCause cause) {
    if (listener == null) {
      return;
    }
    try {
      listener.onRemoval(key, Values.fromStored(value), cause);
    } catch (Throwable failure) {
      // The message is left out because it may quote a key or a value.
      Throwable trace = new Throwable(failure.getClass().getName());
      trace.setStackTrace(failure.getStackTrace());
      System.getLogger("dev.twoq.cache")
          .log(System.Logger.Level.WARNING, "A removal listener failed", trace);
    }
  }
}
