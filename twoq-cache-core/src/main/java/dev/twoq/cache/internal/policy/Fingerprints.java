package dev.twoq.cache.internal.policy;

import org.jspecify.annotations.Nullable;

/**
 * The adaptive policy's ghosts. Each takes four bytes and keeps no key alive: a fingerprint, its
 * count of uses, and a coarse stamp of the last one. A bucket is a short FIFO, so the oldest ghosts
 * go first on average. About one unknown key in 4,000 is taken for a ghost, which costs at most a
 * wrong admission.
 */
final class Fingerprints {
  static final int UNKNOWN = -1;

  private static final int STAMP_BITS = 13;
  private static final int USES_BITS = 4;
  private static final int FINGERPRINT_SHIFT = STAMP_BITS + USES_BITS;

  /** The low bits of a stamp that a ghost drops. */
  private static final int COARSENESS = 2;

  private static final int WAYS = 8;
  private static final int MAX_BUCKETS = 1 << 27;

  /** A ghost only just missed if a queue larger by this share of the cache would have kept it. */
  private static final double MARGIN = 0.03;

  /** A page is allocated when first written, so that no one eviction pays for the whole table. */
  private static final int PAGE = 1 << 14;

  private int[] @Nullable [] pages = new int[0][];
  private int length;
  private int used;
  private double reach;

  /** The number of resident entries that the tables were sized for; 0 before the first eviction. */
  private int sizedFor;

  private long sizedForCapacity;
  private Margin leftRecent = new Margin(0);
  private Margin leftFrequent = new Margin(0);

  /**
   * Sets the number of ghosts for each resident entry. Fingerprints cannot be rehashed, so a change
   * forgets them.
   */
  void limitTo(double reach, long capacity) {
    if (reach != this.reach || capacity != sizedForCapacity) {
      this.reach = reach;
      sizedForCapacity = capacity;
      allocate(0);
    }
  }

  /** Gives back the memory of tables that are far too large for so many entries. */
  void shrinkTo(int residents) {
    if (residents < sizedFor / 2) {
      allocate(0);
    }
  }

  /** Tells whether there has been an eviction since it last forgot all. */
  boolean hasBegun() {
    return sizedFor > 0;
  }

  /** Notes an eviction from a cache of so many entries, and allocates what its ghost needs. */
  void evicting(int hash, boolean fromFrequent, int residents) {
    // Only weights make the number of entries in a full cache drift.
    if (residents / 2 >= sizedFor || residents < sizedFor / 2) {
      allocate(residents);
    }
    if (length == 0) {
      return;
    }
    long bits = Hashes.mix(hash);
    (fromFrequent ? leftFrequent : leftRecent).add(hash, bits);
    int page = bucket(bits) / PAGE;
    if (pages[page] == null) {
      pages[page] = new int[Math.min(PAGE, length - page * PAGE)];
    }
  }

  /** Remembers an entry that has left. It allocates nothing, since a removal must not fail. */
  void add(Entry entry) {
    long bits = Hashes.mix(entry.hash);
    int bucket = bucket(bits);
    int[] slots = length == 0 ? null : pages[bucket / PAGE];
    if (slots == null) {
      return;
    }
    int start = bucket % PAGE;
    if (slots[start + WAYS - 1] == 0) {
      used++;
    }
    for (int i = start + WAYS - 1; i > start; i--) {
      slots[i] = slots[i - 1];
    }
    slots[start] =
        (fingerprint(bits) << FINGERPRINT_SHIFT)
            | (entry.uses() << STAMP_BITS)
            | low(entry.stamp >> COARSENESS, STAMP_BITS);
  }

  /** Forgets a key's ghost and returns what it knew, or {@link #UNKNOWN}. */
  int take(int hash) {
    if (length == 0) {
      return UNKNOWN;
    }
    long bits = Hashes.mix(hash);
    int bucket = bucket(bits);
    int[] slots = pages[bucket / PAGE];
    if (slots == null) {
      return UNKNOWN;
    }
    int start = bucket % PAGE;
    int last = start + WAYS - 1;
    int fingerprint = fingerprint(bits);
    for (int i = start; i <= last; i++) {
      int slot = slots[i];
      if (slot >>> FINGERPRINT_SHIFT == fingerprint) {
        System.arraycopy(slots, i + 1, slots, i, last - i);
        slots[last] = 0;
        used--;
        return low(slot, FINGERPRINT_SHIFT);
      }
    }
    return UNKNOWN;
  }

  static int usesOf(int ghost) {
    return ghost >> STAMP_BITS;
  }

  /** Returns the ticks since a ghost's last use. It errs on the long side, and wraps. */
  static int ageOf(int ghost, MissClock clock) {
    return low(clock.now() - (ghost << COARSENESS), STAMP_BITS + COARSENESS);
  }

  private static int low(int value, int bits) {
    return value & ((1 << bits) - 1);
  }

  boolean justLeftRecent(int hash) {
    return leftRecent.take(hash);
  }

  boolean justLeftFrequent(int hash) {
    return leftFrequent.take(hash);
  }

  /** Returns the share of the slots in use. */
  double fill() {
    return length == 0 ? 0 : (double) used / length;
  }

  private void allocate(int residents) {
    sizedFor = residents;
    length = WAYS * (int) Math.min(MAX_BUCKETS, Math.ceil(reach * residents / WAYS));
    pages = new int[(length + PAGE - 1) / PAGE][];
    used = 0;
    leftRecent = new Margin(residents);
    leftFrequent = new Margin(residents);
  }

  private int bucket(long bits) {
    return WAYS * Hashes.index(bits, length / WAYS);
  }

  /** Never 0, which marks an empty slot. */
  private static int fingerprint(long bits) {
    return Math.max(1, low((int) bits, Integer.SIZE - FINGERPRINT_SHIFT));
  }

  /** The last few evictions from one queue, each as its hash and its number. */
  private static final class Margin {
    private final int width;
    private final long[] slots;
    private int evictions;

    Margin(int residents) {
      width = (int) Math.max(1, Math.ceil(MARGIN * residents));
      slots = new long[2 * width];
    }

    void add(int hash, long bits) {
      slots[Hashes.index(bits, slots.length)] =
          (long) hash << 32 | Integer.toUnsignedLong(++evictions);
    }

    boolean take(int hash) {
      int index = Hashes.index(Hashes.mix(hash), slots.length);
      long slot = slots[index];
      if (slot == 0 || (int) (slot >>> 32) != hash) {
        return false;
      }
      slots[index] = 0;
      return Integer.compareUnsigned(evictions - (int) slot, width) < 0;
    }
  }
}
