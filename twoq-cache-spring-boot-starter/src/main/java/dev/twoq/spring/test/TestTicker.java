package dev.twoq.spring.test;

import static java.util.Objects.requireNonNull;

import java.time.Duration;

/**
 * The clock of the caches in a test with {@link AutoConfigureTwoQCache}. Inject it as a bean. It
 * moves only when it is advanced, which any thread may do.
 */
public final class TestTicker {
  private volatile long nanos;

  TestTicker() {}

  /**
   * Moves the time of all the caches forward.
   *
   * @throws IllegalArgumentException if the duration is negative, or takes the clock past 292 years
   *     in all
   */
  public synchronized void advance(Duration duration) {
    Duration most = Duration.ofNanos(Long.MAX_VALUE - 1 - nanos);
    if (requireNonNull(duration, "duration").isNegative() || duration.compareTo(most) > 0) {
      throw new IllegalArgumentException(
          "duration is " + duration + ", but it must be from 0 to " + most.toDays() + " days");
    }
    nanos += duration.toNanos();
  }

  long nanoTime() {
    return nanos;
  }
}
