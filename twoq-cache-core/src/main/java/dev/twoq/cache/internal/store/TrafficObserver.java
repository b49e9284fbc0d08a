package dev.twoq.cache.internal.store;

import dev.twoq.cache.internal.expiry.TimedNode;
import dev.twoq.cache.internal.expiry.Timing;
import dev.twoq.cache.internal.table.Node;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.UndeclaredThrowableException;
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
  private static final MethodHandle PASS_ON = findPassOn();

  /**
   * The compiler cannot inline through a handle that is no constant. With an observer's work inside
   * it a look-up is too large to be inlined itself, which costs every hit a tenth.
   */
  private final MethodHandle outOfLine = PASS_ON;

  /** While this is set it hears nothing, and costs a hit one read. */
  protected volatile boolean asleep;

  /** Tells whether to report this key now. It is asked on every operation, so it must be cheap. */
  public final boolean watches(int hash) {
    return !asleep && samples(hash);
  }

  /**
   * Hears of every look-up, and passes on those that it watches.
   *
   * @param found null for a miss
   * @param count what counting it returned
   */
  final void lookedUp(int hash, @Nullable Node found, int count, Totals totals) {
    boolean nudge = (count & (LOOKUPS_PER_NUDGE - 1)) == 0;
    if (nudge || watches(hash)) {
      try {
        outOfLine.invokeExact(this, hash, found, nudge, totals);
      } catch (RuntimeException | Error failure) {
        throw failure;
      } catch (Throwable checked) {
        throw new UndeclaredThrowableException(checked);
      }
    }
  }

  final void passOn(int hash, @Nullable Node found, boolean nudge, Totals totals) {
    if (nudge) {
      nudge();
      if (!watches(hash)) {
        return;
      }
    }
    if (found == null) {
      miss(hash, totals);
    } else {
      long goodFor = found instanceof TimedNode timed ? timed.goodFor() : Timing.NEVER;
      hit(hash, found.weight(), goodFor, totals);
    }
  }

  private static MethodHandle findPassOn() {
    try {
      return MethodHandles.lookup()
          .findVirtual(
              TrafficObserver.class,
              "passOn",
              MethodType.methodType(
                  void.class, int.class, Node.class, boolean.class, Totals.class));
    } catch (ReflectiveOperationException e) {
      throw new LinkageError(e.getMessage(), e);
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
