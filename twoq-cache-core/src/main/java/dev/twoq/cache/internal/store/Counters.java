package dev.twoq.cache.internal.store;

import dev.twoq.cache.CacheStats;
import dev.twoq.cache.internal.concurrent.HotCount;
import dev.twoq.cache.internal.concurrent.LockedCounts;
import java.time.Duration;
import java.util.concurrent.atomic.LongAdder;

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

  public CacheStats read() {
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
