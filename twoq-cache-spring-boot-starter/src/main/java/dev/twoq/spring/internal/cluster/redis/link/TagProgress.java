package dev.twoq.spring.internal.cluster.redis.link;

import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;

/**
 * How far this instance has got with the messages that evict tags: what the {@link SequenceTracker}
 * had heard when the latest of them was applied.
 */
public final class TagProgress {
  /** Far longer than a message takes as a rule. */
  private static final long PATIENCE_MILLIS = 50;

  private record Waiter(String stamp, CompletableFuture<Boolean> reached) {}

  private final Set<Waiter> waiters = ConcurrentHashMap.newKeySet();
  private volatile Map<String, Long> applied = Map.of();

  /** Takes the number of the last message in each series. */
  void applied(Map<String, Long> numbers) {
    applied = numbers;
    waiters.forEach(this::wakeIfReached);
  }

  /**
   * Call this before reading the counter, and give its stamp to the result. That tells, after a
   * short wait at most, whether all messages up to there have been applied. If the counter has gone
   * back, as after a failover, there is no telling.
   */
  public Function<String, CompletableFuture<Boolean>> beforeReading() {
    Map<String, Long> before = applied;
    return stamp ->
        !SequenceTracker.isStamp(stamp) || numberIn(before, stamp) > SequenceTracker.numberOf(stamp)
            ? CompletableFuture.completedFuture(false)
            : reach(stamp);
  }

  private CompletableFuture<Boolean> reach(String stamp) {
    Waiter waiter = new Waiter(stamp, new CompletableFuture<>());
    waiters.add(waiter);
    wakeIfReached(waiter);
    return waiter
        .reached
        .completeOnTimeout(false, PATIENCE_MILLIS, TimeUnit.MILLISECONDS)
        .whenComplete((reached, failure) -> waiters.remove(waiter));
  }

  private void wakeIfReached(Waiter waiter) {
    if (numberIn(applied, waiter.stamp) >= SequenceTracker.numberOf(waiter.stamp)) {
      waiter.reached.complete(true);
    }
  }

  private static long numberIn(Map<String, Long> numbers, String stamp) {
    return numbers.getOrDefault(SequenceTracker.nameOf(stamp), 0L);
  }
}
