package dev.twoq.cache.internal.advisor;

/**
 * Caps the advisor's share of a processor, as a token bucket of events, each of which costs a few
 * microseconds at most. Once the reserve is gone the advisor works in shifts, each long enough to
 * warm up and measure.
 */
final class WorkBudget {
  private static final double EVENTS_PER_SECOND = 10_000;
  private static final long RESERVE = 1 << 21;
  private static final long SHIFT = 1 << 16;

  /**
   * The reserve is for bursts that the advisor can follow. Threads that keep colliding soon use it
   * up.
   */
  private static final int COLLISION_COST = 100;

  private static final int EVENTS_BETWEEN_CHECKS = 16;

  private double tokens = RESERVE;
  private long refilledAt;
  private int unchecked;
  private volatile boolean collided;

  WorkBudget(long now) {
    refilledAt = now;
  }

  /** Notes that an event was dropped because another thread's was under way. Needs no lock. */
  void collided() {
    if (!collided) {
      collided = true;
    }
  }

  /** Counts an event, and tells whether it is time to check the budgets. */
  boolean spend() {
    tokens--;
    if (collided) {
      collided = false;
      tokens = Math.max(Math.min(tokens, SHIFT), tokens - COLLISION_COST);
    }
    unchecked = (unchecked + 1) % EVENTS_BETWEEN_CHECKS;
    return unchecked == 0;
  }

  boolean isExhausted(long now) {
    return refill(now) <= 0;
  }

  boolean canResume(long now) {
    return refill(now) >= SHIFT;
  }

  private double refill(long now) {
    tokens = Math.min(RESERVE, tokens + (double) (now - refilledAt) / 1e9 * EVENTS_PER_SECOND);
    refilledAt = now;
    return tokens;
  }
}
