package dev.twoq.cache.internal.store;

import dev.twoq.cache.CacheStats;
import dev.twoq.cache.internal.concurrent.HotCount;
import dev.twoq.cache.internal.concurrent.LockedCounts;
import dev.twoq.cache.internal.traffic.TrafficObserver;
import java.time.Duration;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/** The running statistics. */
public final class Counters implements TrafficObserver.Totals {
  // The counts in underLock.
  static final int EVICTIONS = 0;
  static final int EXPIRATIONS = 1;
  static final int PROMOTIONS = 2;
  static final int GHOST_HITS = 3;
  static final int PUTS = 4;

  final HotCount hits = new HotCount();
  final HotCount misses = new HotCount();
  final LongAdder updatesWithoutLock = new LongAdder();
  final LongAdder expiredWhenCleared = new LongAdder();
  final LockedCounts underLock = new LockedCounts(5);
  private final LongAdder loadSuccesses = new LongAdder();
  private final LongAdder loadFailures = new LongAdder();
  private final LongAdder loadTimeouts = new LongAdder();
  private final LongAdder loadNanos = new LongAdder();
  private final LongAdder staleServed = new LongAdder();

  /** The totals at the last reset. They themselves never fall, since the budget goes by them. */
  private volatile @Nullable CacheStats atReset;

  @Override
  public long hits() {
    return hits.sum();
  }

  @Override
  public long misses() {
    return misses.sum();
  }

  public void loaded(boolean success, long nanos) {
    (success ? loadSuccesses : loadFailures).increment();
    loadNanos.add(Math.max(0, nanos));
  }

  public void loadTimedOut() {
    loadTimeouts.increment();
  }

  public void servedStale() {
    staleServed.increment();
  }

  void reset() {
    atReset = totals();
  }

  /** Returns the counts since the last reset, if there has been one. */
  public CacheStats read() {
    CacheStats before = atReset;
    CacheStats now = totals();
    return before == null
        ? now
        : new Stats(
            now.hits() - before.hits(),
            now.misses() - before.misses(),
            now.puts() - before.puts(),
            now.evictions() - before.evictions(),
            now.expirations() - before.expirations(),
            now.promotions() - before.promotions(),
            now.ghostHits() - before.ghostHits(),
            now.loadSuccesses() - before.loadSuccesses(),
            now.loadFailures() - before.loadFailures(),
            now.loadTimeouts() - before.loadTimeouts(),
            now.loadTime().minus(before.loadTime()),
            now.staleServed() - before.staleServed());
  }

  public CacheStats totals() {
    return new Stats(
        hits.sum(),
        misses.sum(),
        underLock.get(PUTS) + updatesWithoutLock.sum(),
        underLock.get(EVICTIONS),
        underLock.get(EXPIRATIONS) + expiredWhenCleared.sum(),
        underLock.get(PROMOTIONS),
        underLock.get(GHOST_HITS),
        loadSuccesses.sum(),
        loadFailures.sum(),
        loadTimeouts.sum(),
        Duration.ofNanos(loadNanos.sum()),
        staleServed.sum());
  }

  private record Stats(
      long hits,
      long misses,
      long puts,
      long evictions,
      long expirations,
      long promotions,
      long ghostHits,
      long loadSuccesses,
      long loadFailures,
      long loadTimeouts,
      Duration loadTime,
      long staleServed)
      implements CacheStats {}
}
