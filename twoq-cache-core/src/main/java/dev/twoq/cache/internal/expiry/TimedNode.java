package dev.twoq.cache.internal.expiry;

import dev.twoq.cache.internal.concurrent.Handles;
import dev.twoq.cache.internal.table.Node;
import dev.twoq.cache.internal.table.WeightedNode;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/** Like a {@link TtlNode}, with a weight and a deadline of its own. */
class TimedNode extends WeightedNode {
  private static final VarHandle WRITTEN =
      Handles.field(MethodHandles.lookup(), "written", long.class);
  private static final VarHandle EXPIRES_AT =
      Handles.field(MethodHandles.lookup(), "expiresAt", long.class);

  /**
   * The time of the write, with all bits inverted if the ttl does not apply to this entry. A flag
   * would cost eight bytes more.
   */
  volatile long written;

  /** Its own deadline. The ttl may end it sooner. */
  volatile long expiresAt;

  TimedNode(Object key, int hash, Object value, long weight, long written, long expiresAt) {
    super(key, hash, value, weight);
    // No other thread can see it yet, so it needs no fence.
    WRITTEN.set(this, written);
    EXPIRES_AT.set(this, expiresAt);
  }

  /** Makes no call, so that no failure can leave a new value with the old one's deadlines. */
  @Override
  public @Nullable Object rewriteAs(Node fresh) {
    TimedNode next = (TimedNode) fresh;
    Object old = value;
    value = next.value;
    weight = next.weight;
    written = next.written;
    expiresAt = next.expiresAt;
    return old;
  }
}
