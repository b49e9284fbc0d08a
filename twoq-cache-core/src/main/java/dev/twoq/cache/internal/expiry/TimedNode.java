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
public final class TimedNode extends WeightedNode {
  private static final VarHandle REFRESH_AT =
      Handles.field(MethodHandles.lookup(), "refreshAt", long.class);
  private static final VarHandle IDLE_AT =
      Handles.field(MethodHandles.lookup(), "idleAt", long.class);
  private static final VarHandle EXPIRES_AT =
      Handles.field(MethodHandles.lookup(), "expiresAt", long.class);

  volatile long expiresAt;
  volatile long idleAt;
  volatile long refreshAt;

  // Its place on a timer wheel, guarded by the lock.
  @Nullable TimedNode earlier;
  @Nullable TimedNode later;
  short slot;
  boolean stale;

  /** A float has all the precision that the advisor needs. */
  private float goodFor;

  TimedNode(Object key, int hash, Object value, long weight, long goodFor) {
    super(key, hash, value, weight);
    this.goodFor = (float) goodFor;
  }

  /** For a node that no other thread can see yet, and so needs no fences. */
  void begin(long refreshAt, long idleAt, long expiresAt) {
    REFRESH_AT.set(this, refreshAt);
    IDLE_AT.set(this, idleAt);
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
    refreshAt = next.refreshAt;
    idleAt = next.idleAt;
    expiresAt = next.expiresAt;
    return old;
  }

  public long deadline() {
    return Math.min(expiresAt, idleAt);
  }

  /** Returns roughly how long the value had, when written, until its expiry or its refresh. */
  public long goodFor() {
    return (long) goodFor;
  }

  /** Tells whether the node is on a timer wheel. Needs the lock. */
  public boolean isScheduled() {
    return later != null;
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
}
