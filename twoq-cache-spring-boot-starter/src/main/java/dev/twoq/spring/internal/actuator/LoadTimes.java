package dev.twoq.spring.internal.actuator;

import dev.twoq.cache.CacheStats;

/**
 * What a cache's loads take, and what its hits have saved, in seconds. Both are 0 before a load.
 */
final class LoadTimes {
  private LoadTimes() {}

  static double mean(CacheStats stats) {
    long loads = stats.loadSuccesses() + stats.loadFailures();
    return loads == 0 ? 0 : (double) stats.loadTime().toNanos() / 1e9 / (double) loads;
  }

  /** Each hit counts as one load of the mean time, so this can fall when loads get quicker. */
  static double saved(CacheStats stats) {
    return (double) stats.hits() * mean(stats);
  }
}
