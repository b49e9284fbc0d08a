package dev.twoq.cache.internal.expiry;

import dev.twoq.cache.internal.concurrent.Handles;
import dev.twoq.cache.internal.table.Node;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/**
 * A node that has no weight and expires only by the cache's ttl, as most do. It needs nothing but
 * the time of its write, which costs eight bytes.
 *
 * <p>A writer sets the value before the time and a reader reads them the other way round, so an old
 * value is never seen with a new deadline.
 */
final class TtlNode extends Node {
  private static final VarHandle WRITTEN_AT =
      Handles.field(MethodHandles.lookup(), "writtenAt", long.class);

  volatile long writtenAt;

  TtlNode(Object key, int hash, Object value, long writtenAt) {
    super(key, hash, value);
    // No other thread can see it yet, so it needs no fence.
    WRITTEN_AT.set(this, writtenAt);
  }

  /** Makes no call, so that no failure can leave a new value with the old one's time. */
  @Override
  public @Nullable Object rewriteAs(Node fresh) {
    TtlNode next = (TtlNode) fresh;
    Object old = value;
    value = next.value;
    writtenAt = next.writtenAt;
    return old;
  }
}
