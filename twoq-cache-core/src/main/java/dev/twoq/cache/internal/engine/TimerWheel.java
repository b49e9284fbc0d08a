package dev.twoq.cache.internal.engine;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;

/**
 * Finds expired nodes in amortised O(1), exact to the nanosecond. Guarded by the policy lock.
 *
 * <p>A deadline is read as eleven digits in base 64. A node waits at the level of the highest digit
 * in which its deadline differs from the wheel's time, in the slot of that digit. When the time
 * reaches that slot, its nodes drop to lower levels, so each moves at most eleven times. A hit that
 * postpones an idle deadline does not touch the wheel: the node is filed anew when its old slot
 * comes up.
 *
 * <p>One more slot holds, oldest first, the expired nodes that are kept for failed loads.
 */
final class TimerWheel {
  private static final int DIGIT_BITS = 6;
  private static final int SLOTS = 1 << DIGIT_BITS;
  private static final int LEVELS = 11;
  private static final int STALE = LEVELS * SLOTS;

  /** The first node of each slot's circular list. */
  private final @Nullable TimedNode[] slots = new TimedNode[STALE + 1];

  /** For each level, a bit for each slot in use. */
  private final long[] occupied = new long[LEVELS + 1];

  private long time;

  /** Files a node under its present deadline. */
  void schedule(TimedNode node) {
    cancel(node);
    long deadline = Math.max(time, node.deadline());
    if (deadline != Timing.NEVER) {
      int level = (Long.SIZE - 1 - Long.numberOfLeadingZeros((deadline ^ time) | 1)) / DIGIT_BITS;
      append(level * SLOTS + (int) ((deadline >>> (level * DIGIT_BITS)) & (SLOTS - 1)), node);
    }
  }

  void keepAsStale(TimedNode node) {
    cancel(node);
    append(STALE, node);
  }

  @Nullable TimedNode oldestStale() {
    return slots[STALE];
  }

  /**
   * Returns a node that has expired, or null if none has. The caller must take it off the wheel.
   */
  @Nullable TimedNode nextExpired(long now) {
    while (true) {
      int level = 0;
      while (level < LEVELS && occupied[level] == 0) {
        level++;
      }
      if (level == LEVELS) {
        return null;
      }
      int digit = Long.numberOfTrailingZeros(occupied[level]);
      int shift = level * DIGIT_BITS;
      long slotStart = (((time >>> shift) & -SLOTS) | digit) << shift;
      if (slotStart > now) {
        return null;
      }
      int slot = level * SLOTS + digit;
      TimedNode first = requireNonNull(slots[slot]);
      if (first.deadline() <= now) {
        return first;
      }
      time = slotStart;
      // A higher slot must be emptied at once. In a lowest one, the others may be due right now.
      do {
        schedule(requireNonNull(slots[slot]));
      } while (level > 0 && slots[slot] != null);
    }
  }

  void cancel(TimedNode node) {
    TimedNode later = node.later;
    if (later == null) {
      return;
    }
    if (later == node) {
      slots[node.slot] = null;
      occupied[node.slot / SLOTS] &= ~(1L << (node.slot % SLOTS));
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
