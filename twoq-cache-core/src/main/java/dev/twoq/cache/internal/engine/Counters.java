package dev.twoq.cache.internal.engine;

import dev.twoq.cache.CacheStats;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAdder;

/** The running statistics. */
final class Counters implements TrafficObserver.Totals {
  final LongAdder hits = new LongAdder();
  final LongAdder misses = new LongAdder();
  final LongAdder puts = new LongAdder();
  final LongAdder staleServed = new LongAdder();
  final UnderLock underLock = new UnderLock();
  private final LongAdder loadSuccesses = new LongAdder();
  private final LongAdder loadFailures = new LongAdder();
  private final LongAdder loadNanos = new LongAdder();

  /** Counters with one writer at a time, which need no atomic addition. */
  static final class UnderLock extends CacheLinePadding {
    final AtomicLong evictions = new AtomicLong();
    final AtomicLong expirations = new AtomicLong();
    final AtomicLong promotions = new AtomicLong();
    final AtomicLong ghostHits = new AtomicLong();

    static void increment(AtomicLong counter) {
      counter.setOpaque(counter.getPlain() + 1);
    }
  }

  @Override
  public long hits() {
    return hits.sum();
  }

  @Override
  public long misses() {
    return misses.sum();
  }

  void loaded(boolean success, long nanos) {
    (success ? loadSuccesses : loadFailures).increment();
    loadNanos.add(Math.max(0, nanos));
  }

  CacheStats read() {
    return new Stats(
        hits.sum(),
        misses.sum(),
        puts.sum(),
        underLock.evictions.get(),
        underLock.expirations.get(),
        underLock.promotions.get(),
        underLock.ghostHits.get(),
        loadSuccesses.sum(),
        loadFailures.sum(),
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
      Duration loadTime,
      long staleServed)
      implements CacheStats {}
}
