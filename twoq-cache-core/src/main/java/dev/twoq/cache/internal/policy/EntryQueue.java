package dev.twoq.cache.internal.policy;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A queue through the entries themselves, from oldest to newest. The links form a ring, so sending
 * the oldest entry round again, as a CLOCK does, writes to no entry.
 */
public class EntryQueue {
  byte id;

  /** Whether each entry has a {@link Note}. */
  private final boolean noted;

  private @Nullable Entry oldest;
  private long weight;

  EntryQueue(int id, boolean noted) {
    this.id = (byte) id;
    this.noted = noted;
  }

  /** Returns the sum of the entries' weights. */
  public long weight() {
    return weight;
  }

  /** Tells whether an entry of the same policy is in this queue. */
  public boolean holds(Entry entry) {
    return entry.queue == id;
  }

  final boolean isEmpty() {
    return first() == null;
  }

  final Entry oldest() {
    return requireNonNull(first());
  }

  @Nullable Entry first() {
    return oldest;
  }

  void add(Entry entry) {
    link(entry);
    entry.queue = id;
    weight += entry.weight();
  }

  void remove(Entry entry) {
    unlink(entry);
    backLink(entry).older = null;
    entry.newer = null;
    entry.queue = 0;
    weight -= entry.weight();
  }

  void makeNewest(Entry entry) {
    if (entry == oldest) {
      oldest = entry.newer;
    } else if (entry.newer != oldest) {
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

  /** Returns the entry that is next newer than one of this queue, if there is one. */
  @Nullable Entry after(Entry entry) {
    return entry.newer == oldest ? null : entry.newer;
  }

  /** Returns the holder of the entry's link to its older neighbour. */
  private Entry backLink(Entry entry) {
    return noted ? Note.of(entry) : entry;
  }

  void link(Entry entry) {
    Entry first = oldest;
    if (first == null) {
      backLink(entry).older = entry;
      entry.newer = entry;
      oldest = entry;
    } else {
      Entry newest = requireNonNull(backLink(first).older);
      backLink(entry).older = newest;
      entry.newer = first;
      newest.newer = entry;
      backLink(first).older = entry;
    }
  }

  void unlink(Entry entry) {
    Entry older = requireNonNull(backLink(entry).older);
    Entry newer = requireNonNull(entry.newer);
    older.newer = newer;
    backLink(newer).older = older;
    if (entry == oldest) {
      oldest = newer == entry ? null : newer;
    }
  }

  /** Returns a copy of the entries, oldest first. */
  public final List<Entry> entries() {
    List<Entry> entries = new ArrayList<>();
    for (Entry entry = first(); entry != null; entry = after(entry)) {
      entries.add(entry);
    }
    return entries;
  }
}
