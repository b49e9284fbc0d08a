package dev.twoq.cache.internal.advisor;

/**
 * Caps the advisor's share of a processor, as a token bucket of events. An event costs about half a
 * microsecond, so the steady rate is about 3% of one core and the reserve a few seconds. Once the
 * reserve is gone the advisor works in shifts, each long enough to warm up and measure.
 */
final class WorkBudget {
  private static final double EVENTS_PER_SECOND = 60_000;
  private static final long RESERVE = 1 << 23;
  private static final long SHIFT = 1 << 16;
  private static final int EVENTS_BETWEEN_CHECKS = 16;

  private double tokens = RESERVE;
  private long refilledAt;
  private int unchecked;

  WorkBudget(long now) {
    refilledAt = now;
  }

  /** Counts an event, and tells whether it is time to check the budgets. */
  boolean spend() {
    tokens--;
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
