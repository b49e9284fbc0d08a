package dev.twoq.cache.internal.store;

/**
 * Hears of the traffic on a sample of keys, by their hashes. Methods may be called from any thread,
 * never under the cache's lock. Lifetimes are in nanoseconds.
 */
public interface TrafficObserver {
  /** The cache's running totals over all keys. */
  interface Totals {
    long hits();

    long misses();
  }

  /** Tells whether to report this key now. It is asked on every operation, so it must be cheap. */
  boolean watches(int hash);

  void hit(int hash, long weight, long lifetime, Totals totals);

  void miss(int hash, Totals totals);

  void write(int hash, long weight, long lifetime);

  void remove(int hash);

  void clear();
}
