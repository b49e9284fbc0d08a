package dev.twoq.cache;

import java.time.Duration;

/**
 * A cache's counters at one moment. They never decrease. Only this library implements this
 * interface, and later releases may add methods to it.
 */
public interface CacheStats {
  /** Returns the look-ups that were answered from the cache. */
  long hits();

  /**
   * Returns the other look-ups, including those that waited for a load or were asked to refresh.
   */
  long misses();

  /** Returns the share of look-ups that hit, or 0 before the first. */
  default double hitRatio() {
    return hits() == 0 ? 0 : (double) hits() / (hits() + misses());
  }

  /** Returns the values stored, by a write or by a load. */
  long puts();

  /** Returns the entries evicted for want of room. */
  long evictions();

  /** Returns the entries whose time ran out. */
  long expirations();

  /** Returns how often an entry moved to a better-protected queue, as from recent to frequent. */
  long promotions();

  /** Returns how often a key was stored again while the policy still remembered its eviction. */
  long ghostHits();

  /** Returns the calls of a loader that succeeded. A bulk load counts once. */
  long loadSuccesses();

  /** Returns the calls of a loader that failed. */
  long loadFailures();

  /**
   * Returns the calls of a loader that took longer than the {@linkplain
   * TwoQCacheBuilder#loadTimeout load timeout}. One that ends later is also counted as a success or
   * a failure.
   */
  long loadTimeouts();

  /** Returns the time spent in loaders. */
  Duration loadTime();

  /** Returns the look-ups that got an old value because its load failed or timed out. */
  long staleServed();
}
