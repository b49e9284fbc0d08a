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

  /** A float has all the precision that the advisor needs. */
  float goodFor;

  TimedNode(Object key, int hash, Object value, long weight, long goodFor, long expiresAt) {
    super(key, hash, value, weight);
    this.goodFor = (float) goodFor;
    // No other thread can see it yet, so it needs no fence.
    EXPIRES_AT.set(this, expiresAt);
  }

  /** Makes no call, so that no failure can leave a new value with the old one's deadlines. */
  @Override
  public @Nullable Object rewriteAs(Node fresh) {
    TimedNode next = (TimedNode) fresh;
    Object old = value;
    value = next.value;
    weight = next.weight;
    goodFor = next.goodFor;
    expiresAt = next.expiresAt;
    return old;
  }

  public long deadline() {
    return expiresAt;
  }

  /** Returns roughly how long the value had, when written, until its expiry or its refresh. */
  public final long goodFor() {
    return (long) goodFor;
  }
}
