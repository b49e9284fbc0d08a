package dev.twoq.cache.internal.budget;

import dev.twoq.cache.internal.policy.Hashes;
import java.util.Arrays;

/**
 * When each of the latest sampled keys was last used, in eight bytes a key and with no reference to
 * it. A newcomer takes the place of the longest unused of a few. Not thread-safe.
 */
final class LastUses {
  static final int ABSENT = -1;

  private static final int WAYS = 4;

  // A slot has, from the top: 22 bits of the key's hash, 10 of its weight, and 32 of the time.
  private static final int PRINT_SHIFT = 42;
  private static final int WEIGHT_MASK = (1 << 10) - 1;

  /** A weight is kept as a float's exponent and its first four bits. */
  private static final int DROPPED_BITS = 19;

  private static final int ONE = 127 << 4;

  private final long[] slots;

  /** When each key expires; empty if none does. */
  private final int[] expiries;

  private int displaced;

  LastUses(int keys, boolean expiring) {
    slots = new long[keys / WAYS * WAYS];
    expiries = new int[expiring ? slots.length : 0];
  }

  static int bytesPerKey(boolean expiring) {
    return Long.BYTES + (expiring ? Integer.BYTES : 0);
  }

  int capacity() {
    return slots.length;
  }

  private int firstSlot(long bits) {
    return WAYS * Hashes.index(bits, slots.length / WAYS);
  }

  /** Never 0, which marks an empty slot. */
  private static long print(long bits) {
    return Math.max(1, bits & ((1L << (Long.SIZE - PRINT_SHIFT)) - 1));
  }

  int find(int hash) {
    long bits = Hashes.mix(hash);
    int first = firstSlot(bits);
    for (int slot = first; slot < first + WAYS; slot++) {
      if (slots[slot] >>> PRINT_SHIFT == print(bits)) {
        return slot;
      }
    }
    return ABSENT;
  }

  /** Gives a key that is absent a slot, and returns that. */
  int add(int hash, int now) {
    long bits = Hashes.mix(hash);
    int first = firstSlot(bits);
    int oldest = first;
    for (int slot = first; slot < first + WAYS && slots[oldest] != 0; slot++) {
      if (slots[slot] == 0 || Integer.compareUnsigned(age(slot, now), age(oldest, now)) > 0) {
        oldest = slot;
      }
    }
    displaced += slots[oldest] == 0 ? 0 : 1;
    slots[oldest] = print(bits) << PRINT_SHIFT;
    return oldest;
  }

  void use(int slot, int now, long weight) {
    long code =
        Math.min(WEIGHT_MASK, (Float.floatToRawIntBits((float) weight) >> DROPPED_BITS) - ONE);
    slots[slot] =
        (slots[slot] >>> PRINT_SHIFT << PRINT_SHIFT) | code << 32 | Integer.toUnsignedLong(now);
  }

  int age(int slot, int now) {
    return now - (int) slots[slot];
  }

  /** Returns the weight to within three per cent. */
  double weight(int slot) {
    int code = (int) (slots[slot] >>> 32) & WEIGHT_MASK;
    return Float.intBitsToFloat((code + ONE) << DROPPED_BITS | 1 << (DROPPED_BITS - 1));
  }

  void expireAt(int slot, int time) {
    expiries[slot] = time;
  }

  boolean hasExpired(int slot, int time) {
    return time - expiries[slot] > 0;
  }

  void remove(int slot) {
    slots[slot] = 0;
  }

  void clear() {
    Arrays.fill(slots, 0);
  }

  /** Tells whether so many keys have lost their slots that it is too small, and counts afresh. */
  boolean hasOverflowed() {
    boolean overflowed = displaced > slots.length / 4;
    displaced = overflowed ? 0 : displaced;
    return overflowed;
  }
}
