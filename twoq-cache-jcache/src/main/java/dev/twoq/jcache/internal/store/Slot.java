package dev.twoq.jcache.internal.store;

import dev.twoq.jcache.internal.event.Change;
import java.util.List;
import javax.cache.event.EventType;
import org.jspecify.annotations.Nullable;

/**
 * One key's place in the cache, as seen by the operation that has locked it. It shows the entry as
 * it was at the start, and takes at most one change.
 */
public final class Slot<K, V> {
  private final Entries entries;
  private final K key;
  private final int generation;
  private final @Nullable StoredEntry found;
  private final List<Change> changes;
  private @Nullable K storedKey;

  /** Whether the operation runs as a load of the core, which then stores {@link #written}. */
  boolean loading;

  @Nullable StoredEntry written;

  /** A value in its stored form. */
  public record Prepared(Object stored) {}

  Slot(Entries entries, K key, List<Change> changes) {
    this.entries = entries;
    this.key = key;
    this.changes = changes;
    generation = entries.generation();
    found = entries.peek(key);
  }

  public K key() {
    return key;
  }

  K storedKey() {
    if (storedKey == null) {
      storedKey = entries.copier.copyKey(key);
    }
    return storedKey;
  }

  public boolean exists() {
    return found != null;
  }

  /** Like {@link #exists}, and counts as a hit or a miss in JCache's statistics. */
  public boolean lookUp() {
    entries.statistics.countGet(exists());
    return exists();
  }

  /** Counts a hit in the core if the entry exists, so that its policy sees the use. */
  public void countUse() {
    if (found != null) {
      entries.core.get(key);
    }
  }

  public @Nullable V value() {
    return found == null ? null : entries.copier.<V>fromStored(found.value);
  }

  /** Tells the expiry policy that the entry was read. */
  public void noteAccess() {
    if (found != null) {
      entries.noteAccess(key, found);
    }
  }

  /** Copies the key and a value. That can fail, so it must come before a writer is called. */
  public Prepared prepare(V value) {
    storedKey();
    return new Prepared(entries.copier.toStored(value));
  }

  /** Stores a value that the application gave. */
  public void put(Prepared value) {
    if (loading && entries.core.contains(key)) {
      // A processor also put its own key through the cache. The writer got this value last.
      entries.core.remove(key);
    }
    if (store(value)) {
      entries.statistics.countPut();
    }
  }

  /** Stores a value without counting a put. Returns false if no entry was created or updated. */
  public boolean store(Prepared prepared) {
    Object value = prepared.stored();
    written = entries.lifetimes.newEntry(value, generation, found);
    if (written == null && found == null) {
      return false;
    }
    if (!loading) {
      replaceWith(written);
    }
    if (found == null) {
      note(EventType.CREATED, value, null);
    } else {
      note(EventType.UPDATED, value, found.value);
    }
    if (written == null) {
      note(EventType.EXPIRED, value, value);
    }
    return true;
  }

  /** Removes the entry, and returns whether there was one. */
  public boolean remove() {
    entries.core.remove(key);
    if (found != null) {
      entries.statistics.countRemoval();
      note(EventType.REMOVED, found.value, found.value);
    }
    return exists();
  }

  /**
   * A clear does not wait for locks, and neither does the core's operator. If either came first,
   * the new value may be out of date, so the key is left empty. It is also left empty if the write
   * fails, since a writer has already replaced the old value in the source.
   */
  private void replaceWith(@Nullable StoredEntry entry) {
    boolean stored = false;
    try {
      if (entry != null && generation == entries.generation() && entries.core.peek(key) == found) {
        entries.core.put(storedKey(), entry);
        stored = true;
      }
    } finally {
      if (!stored) {
        entries.core.remove(key);
      }
    }
  }

  private void note(EventType type, Object value, @Nullable Object oldValue) {
    if (!entries.listeners.isEmpty()) {
      changes.add(new Change(type, storedKey(), value, oldValue));
    }
  }
}
