package dev.twoq.cache.internal.policy;

/**
 * Time counted in misses and scaled to the cache, so that it fits a 16-bit stamp at any size. It
 * wraps after 128 turnovers, long after an idle entry or a ghost is gone.
 */
final class MissClock {
  /** The ticks in which the cache sees as many misses as it has entries. */
  static final int TURNOVER = 512;

  private char now;
  private long remainder;

  void tick(int entries) {
    remainder += TURNOVER;
    // A nearly empty cache must not race through its time.
    int missesPerTurnover = Math.max(entries, 8);
    if (remainder >= missesPerTurnover) {
      now = (char) (now + remainder / missesPerTurnover);
      remainder %= missesPerTurnover;
    }
  }

  char now() {
    return now;
  }

  int age(char stamp) {
    return (char) (now - stamp);
  }
}
