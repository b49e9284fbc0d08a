package dev.twoq.cache.internal.engine;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/**
 * A node of a cache with expiry or refresh. Times are those of {@link Timing#now}.
 *
 * <p>A writer sets the value before the deadlines and a reader reads them the other way round, so
 * an old value is never seen with a new deadline.
 */
final class TimedNode extends WeightedNode {
  private static final VarHandle REFRESH_AT =
      Handles.field(MethodHandles.lookup(), "refreshAt", long.class);
  private static final VarHandle IDLE_AT =
      Handles.field(MethodHandles.lookup(), "idleAt", long.class);

  volatile long expiresAt;
  volatile long idleAt;
  volatile long refreshAt;

  /** Counts writes, so that a refresh can tell whether it has been overtaken. */
  volatile int version;

  // The timer wheel's links, guarded by the policy lock.
  @Nullable TimedNode earlier;
  @Nullable TimedNode later;
  short slot;

  /** The upper half of a float: the advisor needs no more precision, and it fits the padding. */
  private char lifetime;

  TimedNode(Object key, int hash, Object value, long weight) {
    super(key, hash, value, weight);
  }

  /** Keeps the refreshes under way from storing their result. Needs the policy lock. */
  @SuppressWarnings("NonAtomicVolatileUpdate")
  void fenceRefreshes() {
    version++;
  }

  long deadline() {
    return Math.min(expiresAt, idleAt);
  }

  boolean moveRefresh(long expected, long next) {
    return REFRESH_AT.compareAndSet(this, expected, next);
  }

  /** Never moves the deadline backwards, however readers interleave. */
  void postponeIdle(long next) {
    long seen;
    do {
      seen = idleAt;
    } while (seen < next && !IDLE_AT.compareAndSet(this, seen, next));
  }

  /** Returns roughly how long the value was good for when it was written. */
  long lifetime() {
    return (long) Float.intBitsToFloat(lifetime << 16);
  }

  void setLifetime(long nanos) {
    lifetime = (char) ((Float.floatToIntBits((float) nanos) + 0x8000) >>> 16);
  }
}
