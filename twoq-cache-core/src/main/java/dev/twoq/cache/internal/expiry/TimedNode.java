package dev.twoq.cache.internal.expiry;

import dev.twoq.cache.internal.concurrent.Handles;
import dev.twoq.cache.internal.table.Node;
import dev.twoq.cache.internal.table.WeightedNode;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/**
 * A node of a cache with expiry or refresh. Times are those of {@link Timing#now}.
 *
 * <p>A writer sets the value before the deadlines and a reader reads them the other way round, so
 * an old value is never seen with a new deadline.
 */
public class TimedNode extends WeightedNode {
  private static final VarHandle EXPIRES_AT =
      Handles.field(MethodHandles.lookup(), "expiresAt", long.class);

  volatile long expiresAt;

  // Its place on a timer wheel, guarded by the lock.
  @Nullable TimedNode earlier;
  @Nullable TimedNode later;
  short slot;
  boolean stale;

  /**
   * The time from the write to {@link #expiresAt}, which gives the age in four bytes. It is rounded
   * up, so the age errs on the high side, by a part in eight million of the lifetime at most. It is
   * negative if the ttl does not govern this entry.
   */
  float lifetime;

  TimedNode(Object key, int hash, Object value, long weight, float lifetime, long expiresAt) {
    super(key, hash, value, weight);
    this.lifetime = lifetime;
    // No other thread can see it yet, so it needs no fence.
    EXPIRES_AT.set(this, expiresAt);
  }

  /** Returns a lifetime as a node holds it. */
  static float roundUp(long nanos) {
    float nearest = (float) nanos;
    return (long) nearest < nanos ? Math.nextUp(nearest) : nearest;
  }

  /** Makes no call, so that no failure can leave a new value with the old one's deadlines. */
  @Override
  public @Nullable Object rewriteAs(Node fresh) {
    TimedNode next = (TimedNode) fresh;
    Object old = value;
    value = next.value;
    weight = next.weight;
    lifetime = next.lifetime;
    expiresAt = next.expiresAt;
    return old;
  }

  public long deadline() {
    return expiresAt;
  }

  /** Returns roughly how long the value had, when written, until its expiry or its refresh. */
  public long goodFor() {
    return (long) Math.abs(lifetime);
  }

  /**
   * Tells whether its lifetime has no limit. Its {@link #expiresAt} is then {@link Timing#NEVER}
   * less the time of the write.
   */
  final boolean isEndless() {
    return (long) Math.abs(lifetime) == Timing.NEVER;
  }

  /** Tells whether it will expire if it is left alone. */
  boolean hasDeadline() {
    return !isEndless();
  }

  final long writtenAt() {
    return isEndless()
        ? Timing.NEVER - expiresAt
        : Math.max(0, expiresAt - (long) Math.abs(lifetime));
  }
}
