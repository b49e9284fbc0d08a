package dev.twoq.cache.internal.policy;

/**
 * The weight that the adaptive policy gives to recent. Each step is in units of an entry's weight.
 */
final class RecentTarget {
  static final double DEFAULT_START = 0.01;
  static final double MAX_SHARE = 0.9;

  private static final double MIN_SHARE = 0.005;
  private static final double STEP = 2;
  private static final double EARLY_REUSE_STEP = 0.125;

  /** What each eviction from recent takes off, so that it recovers from a phase of recency. */
  private static final double DECAY = 0.003;

  private static final double MAX_SHARE_WHILE_FILLING = 0.25;
  private static final double DECAY_WHILE_FILLING = 0.15;

  private static final double MAX_SHARE_FOR_HEAVY = 0.1;
  private static final double HEAVY_FADING = 0.99;

  /** One entry moves the target by at most as much as so many usual ones. */
  private static final double MOST_OF_USUAL = 8;

  private static final double USUAL_FADING = 1.0 / 16;

  private double start = Double.NaN;
  private long capacity;
  private double weight;

  /** Room for two of the heaviest of late, without which each would evict from frequent. */
  private double forHeavy;

  /**
   * The mean weight of late, in which an outlier counts only up to that limit; 0 before the first.
   */
  private double usual;

  /** Starts anew if the starting share has changed, and otherwise keeps the share that it has. */
  void configure(double start, long capacity) {
    double share = start == this.start ? weight / (double) this.capacity : start;
    this.start = start;
    this.capacity = capacity;
    set(share * (double) capacity);
  }

  long weight() {
    return (long) weight;
  }

  void arriving(long entry) {
    if ((double) entry != usual) {
      usual = usual == 0 ? (double) entry : usual + (limited(entry) - usual) * USUAL_FADING;
    }
    if (entry > 1 || forHeavy > 1) {
      forHeavy = Math.max(2.0 * (double) (entry - 1), forHeavy * HEAVY_FADING);
    }
  }

  /** A ghost is back that a slightly larger recent would have kept. */
  void justMissedRecent(long entry) {
    move(STEP, entry);
  }

  void justMissedFrequent(long entry) {
    move(-STEP, entry);
  }

  /** A ghost is back for its second use, which a much larger recent would have served. */
  void reusedEarly(long entry) {
    move(EARLY_REUSE_STEP, entry);
  }

  void evictedFromRecent(long entry) {
    move(-DECAY, entry);
  }

  /** Before the first eviction there are no ghosts, so the entries that leave recent must tell. */
  void leftWhileFilling(long entry, boolean wasHit) {
    if (!wasHit && weight > start * (double) capacity) {
      move(-DECAY_WHILE_FILLING, entry);
    } else if (wasHit && weight < MAX_SHARE_WHILE_FILLING * (double) capacity) {
      move(STEP, entry);
    }
  }

  private void move(double steps, long entry) {
    set(weight + steps * limited(entry));
  }

  private double limited(long entry) {
    return Math.min((double) entry, MOST_OF_USUAL * Math.max(1, usual));
  }

  private void set(double wanted) {
    double all = (double) capacity;
    double least = Math.max(MIN_SHARE * all, Math.min(forHeavy, MAX_SHARE_FOR_HEAVY * all));
    weight = Math.max(Math.max(1, least), Math.min(MAX_SHARE * all, wanted));
  }
}
