package dev.twoq.spring.internal.cluster;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;

/**
 * How far this instance has got with the messages that evict tags, by their {@linkplain Tally
 * stamps}.
 */
final class TagProgress {
  /** Far longer than a message takes as a rule. */
  private static final long PATIENCE_MILLIS = 50;

  private record Waiter(String stamp, CompletableFuture<Boolean> reached) {}

  // The latest numbers by series, guarded by this object's monitor.
  private final Map<String, Long> heard = new LinkedHashMap<>();
  private final Map<String, Long> applied = new LinkedHashMap<>();

  private final Set<Waiter> waiters = ConcurrentHashMap.newKeySet();

  /** After a failover the numbers may have gone back. */
  synchronized void forget() {
    heard.clear();
    applied.clear();
  }

  /**
   * Hears of a message that is either on its way to the caches or will be made up for by a clear.
   */
  synchronized void heard(String stamp) {
    note(heard, Tally.nameOf(stamp), Tally.numberOf(stamp));
  }

  void applied(String stamp) {
    applied(Map.of(Tally.nameOf(stamp), Tally.numberOf(stamp)));
  }

  /** Runs a clear of all tagged entries, which stands for every message heard before it. */
  void afterClear(Runnable clear) {
    Map<String, Long> before;
    synchronized (this) {
      before = Map.copyOf(heard);
    }
    clear.run();
    applied(before);
  }

  private void applied(Map<String, Long> numbers) {
    synchronized (this) {
      numbers.forEach((series, number) -> note(applied, series, number));
    }
    waiters.stream()
        .filter(waiter -> hasApplied(waiter.stamp))
        .forEach(waiter -> waiter.reached.complete(true));
  }

  private static void note(Map<String, Long> numbers, String series, long number) {
    numbers.merge(series, number, Math::max);
    if (numbers.size() > Tally.MAX_SERIES) {
      numbers.remove(numbers.keySet().iterator().next());
    }
  }

  private synchronized boolean hasApplied(String stamp) {
    return applied.getOrDefault(Tally.nameOf(stamp), 0L) >= Tally.numberOf(stamp);
  }

  /**
   * Tells, after a short wait at most, whether all up to this one have been applied. Empty text is
   * no message.
   */
  CompletableFuture<Boolean> reach(String stamp) {
    if (!Tally.isStamp(stamp) || hasApplied(stamp)) {
      return CompletableFuture.completedFuture(stamp.isEmpty() || Tally.isStamp(stamp));
    }
    Waiter waiter = new Waiter(stamp, new CompletableFuture<>());
    waiters.add(waiter);
    if (hasApplied(stamp)) {
      waiter.reached.complete(true);
    }
    return waiter
        .reached
        .completeOnTimeout(false, PATIENCE_MILLIS, TimeUnit.MILLISECONDS)
        .whenComplete((reached, failure) -> waiters.remove(waiter));
  }
}
