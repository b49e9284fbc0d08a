package dev.twoq.cache.internal.budget;

import java.util.concurrent.atomic.AtomicLong;

/**
 * Says when to plan again: after so many writes, or sooner once a quarter of the budget has been
 * written. Any thread may use it.
 */
final class Pace {
  private static final int LEAST_WRITES = 512;
  private static final int WRITES_PER_MEMBER = 64;

  /** However large the values, a round takes so many writes for each member. */
  private static final int FEWEST_PER_MEMBER = 4;

  private static final int REPORTS_PER_MEMBER = 16;

  private volatile long round;
  private final AtomicLong progress = new AtomicLong();

  Pace(long total) {
    resize(total);
  }

  void resize(long total) {
    round = total / 4;
  }

  /** Returns how far a write of this weight brings the next round closer. */
  long progressOf(long weight, int members) {
    long least = round / Math.max(LEAST_WRITES, WRITES_PER_MEMBER * members);
    return Math.max(Math.max(1, least), Math.min(weight, round / FEWEST_PER_MEMBER / members));
  }

  /** Tells whether a member's progress is enough to be worth adding up. */
  boolean isWorthReporting(long made, int members) {
    return made >= round / REPORTS_PER_MEMBER / members;
  }

  /** Adds progress, and tells the one caller that is to run the round. */
  boolean advance(long made) {
    long now = progress.addAndGet(made);
    return now >= round && progress.compareAndSet(now, 0);
  }
}
