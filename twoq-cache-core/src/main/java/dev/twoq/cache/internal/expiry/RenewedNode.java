package dev.twoq.cache.internal.expiry;

import dev.twoq.cache.internal.concurrent.Handles;
import dev.twoq.cache.internal.table.Node;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/** A node of a cache with a time to idle or with refresh: the two times that readers move. */
final class RenewedNode extends TimedNode {
  private static final VarHandle REFRESH_AT =
      Handles.field(MethodHandles.lookup(), "refreshAt", long.class);
  private static final VarHandle IDLE_AT =
      Handles.field(MethodHandles.lookup(), "idleAt", long.class);

  volatile long idleAt;
  volatile long refreshAt;

  RenewedNode(Object key, int hash, Object value, long weight, long written, long expiresAt) {
    super(key, hash, value, weight, written, expiresAt);
  }

  /** For a node that no other thread can see yet, and so needs no fences. */
  void begin(long refreshAt, long idleAt) {
    REFRESH_AT.set(this, refreshAt);
    IDLE_AT.set(this, idleAt);
  }

  /** Makes no call, not even to the superclass; see there. */
  @Override
  public @Nullable Object rewriteAs(Node fresh) {
    RenewedNode next = (RenewedNode) fresh;
    Object old = value;
    value = next.value;
    weight = next.weight;
    written = next.written;
    refreshAt = next.refreshAt;
    idleAt = next.idleAt;
    expiresAt = next.expiresAt;
    return old;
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
