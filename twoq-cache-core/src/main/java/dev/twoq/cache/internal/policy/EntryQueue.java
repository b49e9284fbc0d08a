package dev.twoq.cache.internal.policy;

import static java.util.Objects.requireNonNull;

import java.util.Iterator;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A doubly linked queue through the entries themselves, from oldest to newest. */
public final class EntryQueue implements Iterable<Entry> {
  /** The id of queues that a policy makes and finds by itself. */
  static final int UNLISTED = -1;

  private final byte id;
  private @Nullable Entry oldest;
  private @Nullable Entry newest;
  private long weight;

  EntryQueue(int id) {
    this.id = (byte) id;
  }

  /** Returns the sum of the entries' weights. */
  public long weight() {
    return weight;
  }

  /** Tells whether an entry of the same policy is in this queue. */
  public boolean holds(Entry entry) {
    return entry.queue == id;
  }

  boolean isEmpty() {
    return oldest == null;
  }

  Entry oldest() {
    return requireNonNull(oldest);
  }

  void add(Entry entry) {
    link(entry);
    entry.queue = id;
    weight += entry.weight();
  }

  void remove(Entry entry) {
    unlink(entry);
    entry.older = null;
    entry.newer = null;
    entry.queue = 0;
    weight -= entry.weight();
  }

  void makeNewest(Entry entry) {
    if (entry != newest) {
      unlink(entry);
      link(entry);
    }
  }

  /** Makes an entry of this queue the newest of another. */
  void moveTo(EntryQueue other, Entry entry) {
    remove(entry);
    other.add(entry);
  }

  void addWeight(long change) {
    weight += change;
  }

  private void link(Entry entry) {
    entry.older = newest;
    entry.newer = null;
    if (newest == null) {
      oldest = entry;
    } else {
      newest.newer = entry;
    }
    newest = entry;
  }

  private void unlink(Entry entry) {
    Entry older = entry.older;
    Entry newer = entry.newer;
    if (older == null) {
      oldest = newer;
    } else {
      older.newer = newer;
    }
    if (newer == null) {
      newest = older;
    } else {
      newer.older = older;
    }
  }

  @Override
  public Iterator<Entry> iterator() {
    return Stream.iterate(oldest, Objects::nonNull, entry -> requireNonNull(entry).newer)
        .iterator();
  }
}
