package dev.twoq.cache.internal.expiry;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;

/**
 * Finds the nodes that are due in amortised O(1), exact to the nanosecond.
 *
 * <p>A time is read as eleven digits in base 64. A node waits at the level of the highest digit in
 * which its time differs from the wheel's, in the slot of that digit. When the wheel reaches that
 * slot, its nodes are handed out one by one, and those not yet due are filed again at lower levels;
 * so each moves at most eleven times, and the caller can stop after any of them.
 */
final class TimerWheel {
  private static final int DIGIT_BITS = 6;
  private static final int SLOTS = 1 << DIGIT_BITS;
  private static final int LEVELS = 11;
  private static final int NONE = -1;

  /** The first node of each slot's circular list. */
  private final @Nullable TimedNode[] slots = new TimedNode[LEVELS * SLOTS];

  /** For each level, a bit for each slot in use. */
  private final long[] occupied = new long[LEVELS];

  private long time;

  /** The slot at whose start the time stands, until it is empty. */
  private int reached = NONE;

  /** Files a node that is on no wheel. */
  void add(TimedNode node, long due) {
    long at = Math.max(time, due);
    int level = (Long.SIZE - 1 - Long.numberOfLeadingZeros((at ^ time) | 1)) / DIGIT_BITS;
    append(level * SLOTS + (int) ((at >>> (level * DIGIT_BITS)) & (SLOTS - 1)), node);
  }

  /** Returns a node that may be due, or null if none is. The caller must take it off the wheel. */
  @Nullable TimedNode next(long now) {
    if (reached == NONE) {
      int slot = earliestSlot();
      if (slot == NONE) {
        return null;
      }
      long start = startOf(slot);
      if (start > now) {
        return null;
      }
      time = start;
      reached = slot;
    }
    // The caller may have read the clock before the one that moved the wheel on.
    return now < time ? null : slots[reached];
  }

  /**
   * Tells whether {@link #next} has a node. Beside a writer the answer is a guess, but harmless.
   */
  boolean hasNext(long now) {
    int slot = earliestSlot();
    return slot != NONE && startOf(slot) <= now;
  }

  private long startOf(int slot) {
    int shift = slot / SLOTS * DIGIT_BITS;
    return (((time >>> shift) & -SLOTS) | (slot % SLOTS)) << shift;
  }

  /** Returns one of the nodes that are due soonest. */
  @Nullable TimedNode earliest() {
    int slot = earliestSlot();
    return slot == NONE ? null : slots[slot];
  }

  private int earliestSlot() {
    for (int level = 0; level < LEVELS; level++) {
      if (occupied[level] != 0) {
        return level * SLOTS + Long.numberOfTrailingZeros(occupied[level]);
      }
    }
    return NONE;
  }

  void remove(TimedNode node) {
    TimedNode later = node.later;
    if (later == null) {
      return;
    }
    if (later == node) {
      slots[node.slot] = null;
      occupied[node.slot / SLOTS] &= ~(1L << (node.slot % SLOTS));
      reached = reached == node.slot ? NONE : reached;
    } else {
      later.earlier = node.earlier;
      requireNonNull(node.earlier).later = later;
      if (slots[node.slot] == node) {
        slots[node.slot] = later;
      }
    }
    node.earlier = null;
    node.later = null;
  }

  private void append(int slot, TimedNode node) {
    TimedNode first = slots[slot];
    node.slot = (short) slot;
    if (first == null) {
      node.earlier = node;
      node.later = node;
      slots[slot] = node;
      occupied[slot / SLOTS] |= 1L << (slot % SLOTS);
    } else {
      TimedNode last = requireNonNull(first.earlier);
      node.earlier = last;
      node.later = first;
      last.later = node;
      first.earlier = node;
    }
  }
}
