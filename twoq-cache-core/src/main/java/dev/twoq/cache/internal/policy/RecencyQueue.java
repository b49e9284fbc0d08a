package dev.twoq.cache.internal.policy;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A queue whose newest entries are cheap to reorder. Moving an entry in a linked queue writes six
 * references, and the collector's barrier on each is most of what an ordered hit costs. So the
 * newest entries, which get most hits, sit in slots that are linked by number; the oldest of them
 * joins the linked part when another needs its slot. The order is exactly that of one queue.
 *
 * <p>A slot takes eight bytes, so there are none at first, and more are added only while hits on
 * linked entries outnumber new entries. An entry in a slot has no links, and its stamp is the
 * slot's number.
 */
final class RecencyQueue extends EntryQueue {
  private static final int MAX_SLOTS = Character.MAX_VALUE;

  /** The slot that holds no entry and closes the ring. */
  private static final char END = 0;

  private @Nullable Entry[] entries = new Entry[1];
  private char[] older = new char[1];
  private char[] newer = new char[1];

  /** The free slots form a list through {@link #newer}. */
  private char free = END;

  private int slotLimit;

  /** The hits on linked entries, less the new entries, since slots were last added. */
  private int demand;

  RecencyQueue(int id) {
    super(id, false);
  }

  void sizeFor(long capacity) {
    slotLimit = (int) Math.min(MAX_SLOTS, capacity);
  }

  int slots() {
    return entries.length - 1;
  }

  /** Gives back the slots of a cache that has become smaller, and now has so many entries. */
  void compact(int residents) {
    if (slots() > Math.min(slotLimit, 4L * residents)) {
      while (newer[END] != END) {
        super.link(vacate(newer[END]));
      }
      entries = new Entry[1];
      older = new char[1];
      newer = new char[1];
      free = END;
    }
  }

  @Override
  @Nullable Entry first() {
    Entry linked = super.first();
    return linked != null ? linked : entries[newer[END]];
  }

  @Override
  @Nullable Entry after(Entry entry) {
    if (entry.newer == null) {
      return entries[newer[entry.stamp]];
    }
    Entry linked = super.after(entry);
    return linked != null ? linked : entries[newer[END]];
  }

  @Override
  void makeNewest(Entry entry) {
    if (entry.newer == null) {
      leaveRing(entry.stamp);
      joinRing(entry.stamp);
      return;
    }
    if (free == END && entries.length <= slotLimit && ++demand >= entries.length) {
      grow();
    }
    super.unlink(entry);
    seat(entry);
  }

  @Override
  void link(Entry entry) {
    demand = Math.max(0, demand - 1);
    seat(entry);
  }

  private void seat(Entry entry) {
    if (entries.length == 1) {
      super.link(entry);
      return;
    }
    if (free == END) {
      super.link(vacate(newer[END]));
    }
    char slot = free;
    free = newer[slot];
    joinRing(slot);
    entries[slot] = entry;
    entry.stamp = slot;
    entry.older = null;
    entry.newer = null;
  }

  @Override
  void unlink(Entry entry) {
    if (entry.newer == null) {
      vacate(entry.stamp);
    } else {
      super.unlink(entry);
    }
  }

  private Entry vacate(char slot) {
    Entry entry = requireNonNull(entries[slot]);
    entries[slot] = null;
    leaveRing(slot);
    newer[slot] = free;
    free = slot;
    return entry;
  }

  private void leaveRing(char slot) {
    newer[older[slot]] = newer[slot];
    older[newer[slot]] = older[slot];
  }

  private void joinRing(char slot) {
    char newest = older[END];
    older[slot] = newest;
    newer[slot] = END;
    newer[newest] = slot;
    older[END] = slot;
  }

  private void grow() {
    demand = 0;
    int before = entries.length;
    int length = Math.min(slotLimit + 1, 2 * before);
    entries = Arrays.copyOf(entries, length);
    older = Arrays.copyOf(older, length);
    newer = Arrays.copyOf(newer, length);
    for (int slot = length - 1; slot >= before; slot--) {
      newer[slot] = free;
      free = (char) slot;
    }
  }
}
