package dev.twoq.cache.internal.policy;

import java.util.Arrays;

/**
 * The frequency filter: a count-min sketch of four rows of 4-bit counters, behind a Bloom filter,
 * the doorkeeper, that absorbs each key's first use. After each sample period the counters halve
 * and the doorkeeper is cleared. In between, an estimate is never below the true count, up to 16.
 *
 * <p>It grows with the entries held. Doubling copies each counter to both of its successors, so no
 * count is lost. Shrinking starts afresh, since folded counters would all be full.
 */
final class FrequencySketch {
  static final int MAX_ESTIMATE = 16;

  /** Between the 12 of a full sketch and the 24 of one that has just doubled. */
  static final int BYTES_PER_ENTRY = 17;

  private static final int ROWS = 4;
  private static final int COUNTERS_PER_ENTRY = 4;
  private static final int DOOR_BITS_PER_COUNTER = 8;
  private static final int DOOR_PROBES = 3;
  private static final int SAMPLE_PER_ENTRY = 10;
  private static final int MIN_WIDTH = 1 << 10;
  private static final int MAX_WIDTH = 1 << 27;

  private final long[][] rows = new long[ROWS][MIN_WIDTH / 16];
  private long[] door = new long[MIN_WIDTH * DOOR_BITS_PER_COUNTER / Long.SIZE];
  private int width = MIN_WIDTH;
  private long samplePeriod = Long.MAX_VALUE;
  private long recorded;

  /** Sizes the sketch for the entries that a policy holds with this newcomer. */
  void fit(Policy policy, Entry newcomer) {
    long entries = policy.count() + 1L;
    double meanWeight = ((double) policy.weight() + (double) newcomer.weight()) / (double) entries;
    fit(entries, (long) (SAMPLE_PER_ENTRY * (double) policy.capacity() / meanWeight));
  }

  void fit(long entries, long samplePeriod) {
    this.samplePeriod = samplePeriod;
    while (width < entries * COUNTERS_PER_ENTRY && width < MAX_WIDTH) {
      width *= 2;
      door = doubled(door);
      for (int row = 0; row < ROWS; row++) {
        rows[row] = doubled(rows[row]);
      }
    }
  }

  /** Gives back the memory of a sketch that is several times too wide for so many entries. */
  void shrinkTo(long entries) {
    if (width > MIN_WIDTH && width > 4 * entries * COUNTERS_PER_ENTRY) {
      width = MIN_WIDTH;
      door = new long[MIN_WIDTH * DOOR_BITS_PER_COUNTER / Long.SIZE];
      for (int row = 0; row < ROWS; row++) {
        rows[row] = new long[MIN_WIDTH / 16];
      }
      recorded = 0;
      fit(entries, samplePeriod);
    }
  }

  boolean prefers(Entry candidate, Entry victim) {
    return estimate(candidate.hash) > estimate(victim.hash);
  }

  int estimate(int hash) {
    long bits = Hashes.mix(hash);
    return minimum(bits) + (hasEntered(bits) ? 1 : 0);
  }

  void record(int hash) {
    long bits = Hashes.mix(hash);
    if (!hasEntered(bits)) {
      for (int probe = 0; probe < DOOR_PROBES; probe++) {
        int bit = doorBit(bits, probe);
        door[bit / Long.SIZE] |= 1L << bit;
      }
    } else {
      int minimum = minimum(bits);
      if (minimum == MAX_ESTIMATE - 1) {
        // Uses of a saturated key tell nothing, and must not age the others.
        return;
      }
      // Raising only the lowest counters keeps the error of collisions small.
      for (int row = 0; row < ROWS; row++) {
        int column = column(bits, row);
        if (counter(row, column) == minimum) {
          rows[row][column / 16] += 1L << (column % 16 * 4);
        }
      }
    }
    if (++recorded >= samplePeriod) {
      halve();
    }
  }

  private void halve() {
    recorded = 0;
    Arrays.fill(door, 0);
    for (long[] row : rows) {
      for (int i = 0; i < row.length; i++) {
        row[i] = (row[i] >>> 1) & 0x7777777777777777L;
      }
    }
  }

  private boolean hasEntered(long bits) {
    for (int probe = 0; probe < DOOR_PROBES; probe++) {
      int bit = doorBit(bits, probe);
      if ((door[bit / Long.SIZE] & (1L << bit)) == 0) {
        return false;
      }
    }
    return true;
  }

  private int minimum(long bits) {
    int minimum = Integer.MAX_VALUE;
    for (int row = 0; row < ROWS; row++) {
      minimum = Math.min(minimum, counter(row, column(bits, row)));
    }
    return minimum;
  }

  private int counter(int row, int column) {
    return (int) (rows[row][column / 16] >>> (column % 16 * 4)) & 15;
  }

  private int column(long bits, int row) {
    return nthHash(bits, row) & (width - 1);
  }

  private int doorBit(long bits, int probe) {
    return nthHash(bits, ROWS + probe) & (width * DOOR_BITS_PER_COUNTER - 1);
  }

  private static int nthHash(long bits, int n) {
    return (int) bits + n * ((int) (bits >>> 32) | 1);
  }

  private static long[] doubled(long[] half) {
    long[] whole = Arrays.copyOf(half, half.length * 2);
    System.arraycopy(half, 0, whole, half.length, half.length);
    return whole;
  }
}
