package com.example;

import java.time.Duration;
import org.awaitility.Awaitility;
import org.awaitility.core.ConditionFactory;

/** How the tests wait. The limit is there to end a failure, and says nothing about speed. */
public final class Patience {
  public static final Duration LIMIT = Duration.ofSeconds(Long.getLong("patience", 90));

  private Patience() {}

  /** Polls on the caller's thread, which has the tenant, and leaves other tests' threads alone. */
  public static ConditionFactory await(String what) {
    return Awaitility.await(what)
        .atMost(LIMIT)
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(20))
        .pollInSameThread()
        .dontCatchUncaughtExceptions();
  }

  /** Fails as soon as the assertion does, over a time that spans several of the link's checks. */
  public static void watch(Runnable assertion) {
    await("the watch ends")
        .pollInterval(Duration.ofMillis(100))
        .during(Duration.ofSeconds(6))
        .until(
            () -> {
              assertion.run();
              return true;
            });
  }
}
