package dev.twoq.cache.internal.traffic;

import dev.twoq.cache.internal.expiry.Timing;
import dev.twoq.cache.internal.table.Node;
import org.jspecify.annotations.Nullable;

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

  /** A look-up whose count has any of these bits is passed by, which takes a hit one test. */
  private volatile int skipped;

  /** While it sleeps it hears nothing but a nudge. */
  protected final void setAsleep(boolean asleep) {
    skipped = asleep ? LOOKUPS_PER_NUDGE - 1 : 0;
  }

  protected final boolean isAsleep() {
    return skipped != 0;
  }

  /** Tells whether to report this key now. It is asked on every operation, so it must be cheap. */
  public final boolean watches(int hash) {
    return !isAsleep() && samples(hash);
  }

  /**
   * Tells whether to pass a look-up on.
   *
   * @param count what counting it returned
   */
  public final boolean wants(int hash, int count) {
    return (count & skipped) == 0 && (isNudge(count) || samples(hash));
  }

  private static boolean isNudge(int count) {
    return (count & (LOOKUPS_PER_NUDGE - 1)) == 0;
  }

  /** Takes a look-up that it {@link #wants}, with null for the node of a miss. */
  public final void lookedUp(
      int hash, @Nullable Node found, @Nullable Timing timing, int count, Totals totals) {
    if (isNudge(count)) {
      nudge();
      if (!watches(hash)) {
        return;
      }
    }
    if (found == null) {
      miss(hash, totals);
    } else {
      long goodFor = timing == null ? Timing.NEVER : timing.goodFor(found);
      hit(hash, found.weight(), goodFor, totals);
    }
  }

  protected abstract boolean samples(int hash);

  /** Comes once in some thousands of look-ups, asleep or not, so that it can wake up. */
  protected void nudge() {}

  public abstract void hit(int hash, long weight, long lifetime, Totals totals);

  public abstract void miss(int hash, Totals totals);

  public abstract void write(int hash, long weight, long lifetime);

  public abstract void remove(int hash);

  public abstract void clear();
}
