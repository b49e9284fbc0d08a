package dev.twoq.spring.internal.cluster;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;

/**
 * How far this instance has got with the messages that evict tags, by their {@linkplain Tally
 * stamps}. The numbers can go back when Redis restarts or fails over, so each such event begins an
 * era in which nothing is known until it has been {@linkplain #startAt started}.
 */
final class TagProgress {
  /** Far longer than a message takes as a rule. */
  private static final long PATIENCE_MILLIS = 50;

  private record Waiter(String stamp, CompletableFuture<Boolean> reached) {}

  private final Set<Waiter> waiters = ConcurrentHashMap.newKeySet();

  // Guarded by this object's monitor.
  private final Map<String, Long> appliedBySeries = new LinkedHashMap<>();
  private String lastHeard = "";
  private long era;
  private boolean started;

  synchronized void beginEra() {
    era++;
    started = false;
    lastHeard = "";
    appliedBySeries.clear();
  }

  /** Returns the era, if it has yet to be started. Ask before reading the stamps for that. */
  synchronized OptionalLong eraToStart() {
    return started ? OptionalLong.empty() : OptionalLong.of(era);
  }

  /** Takes Redis's latest stamps, after which all tagged entries have been dropped. */
  void startAt(long of, List<String> stamps) {
    synchronized (this) {
      stamps.forEach(stamp -> note(of, stamp));
      started |= of == era;
    }
    wake();
  }

  /** Hears a message, and returns what is to be run once it has been applied. */
  synchronized Runnable heard(String stamp) {
    lastHeard = stamp;
    long of = era;
    return () -> {
      note(of, stamp);
      wake();
    };
  }

  private synchronized void note(long of, String stamp) {
    if (of == era) {
      appliedBySeries.merge(Tally.nameOf(stamp), Tally.numberOf(stamp), Math::max);
      if (appliedBySeries.size() > Tally.MAX_SERIES) {
        appliedBySeries.remove(appliedBySeries.keySet().iterator().next());
      }
    }
  }

  private void wake() {
    waiters.stream()
        .filter(waiter -> hasApplied(waiter.stamp))
        .forEach(waiter -> waiter.reached.complete(true));
  }

  private synchronized boolean hasApplied(String stamp) {
    return started
        && (stamp.isEmpty()
            || appliedBySeries.getOrDefault(Tally.nameOf(stamp), 0L) >= Tally.numberOf(stamp));
  }

  /**
   * Tells, after a short wait at most, whether all up to this one have been applied; or if Redis
   * has no stamp, all that were heard.
   */
  CompletableFuture<Boolean> reach(String latest) {
    Waiter waiter;
    synchronized (this) {
      waiter = new Waiter(Tally.isStamp(latest) ? latest : lastHeard, new CompletableFuture<>());
      if (!started || hasApplied(waiter.stamp)) {
        return CompletableFuture.completedFuture(started);
      }
      waiters.add(waiter);
    }
    return waiter
        .reached
        .completeOnTimeout(false, PATIENCE_MILLIS, TimeUnit.MILLISECONDS)
        .whenComplete((reached, failure) -> waiters.remove(waiter));
  }
}
