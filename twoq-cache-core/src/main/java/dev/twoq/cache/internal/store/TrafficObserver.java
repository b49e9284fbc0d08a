package dev.twoq.cache.internal.store;

/**
 * Hears of the traffic on a sample of keys, by their hashes. Methods may be called from any thread,
 * never under the cache's lock. Lifetimes are in nanoseconds.
 */
public abstract class TrafficObserver {
  /** The cache's running totals over all keys. */
  public interface Totals {
    long hits();

    long misses();
  }

  private static final int LOOKUPS_PER_NUDGE = 4096;

  /** While this is set it hears nothing, and costs a hit one read. */
  protected volatile boolean asleep;

  /** Tells whether to report this key now. It is asked on every operation, so it must be cheap. */
  public final boolean watches(int hash) {
    return !asleep && samples(hash);
  }

  /** The same for a look-up, with what counting it returned. */
  final boolean watchesLookUp(int hash, int count) {
    if ((count & (LOOKUPS_PER_NUDGE - 1)) == 0) {
      nudge();
    }
    return watches(hash);
  }

  protected abstract boolean samples(int hash);

  /** Comes once in some thousands of look-ups, asleep or not, so that it can wake up. */
  public void nudge() {}

  public abstract void hit(int hash, long weight, long lifetime, Totals totals);

  public abstract void miss(int hash, Totals totals);

  public abstract void write(int hash, long weight, long lifetime);

  public abstract void remove(int hash);

  public abstract void clear();
}
