package dev.twoq.cache.internal.engine;

import dev.twoq.cache.internal.policy.Entry;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/**
 * A cached entry: the table's chain link and the policy's queue link in one object, of 40 bytes
 * with compressed references.
 */
class Node extends Entry {
  private static final VarHandle VALUE =
      Handles.field(MethodHandles.lookup(), "value", Object.class);
  private static final VarHandle CHAIN = Handles.field(MethodHandles.lookup(), "chain", Node.class);

  final Object key;

  /** The value as {@link Values} stores it. Null, for good, once the node is a ghost or removed. */
  volatile @Nullable Object value;

  /** The next node in the bucket. A removed node keeps it, so that a reader on it can go on. */
  volatile @Nullable Node chain;

  Node(Object key, int hash, @Nullable Object value) {
    super(hash);
    this.key = key;
    VALUE.set(this, value);
  }

  /** Replaces the value without the lock, and returns the old one, or null if the node has died. */
  final @Nullable Object replaceIfAlive(Object next) {
    Object old;
    do {
      old = value;
    } while (old != null && !VALUE.compareAndSet(this, old, next));
    return old;
  }

  final boolean compareAndSet(Object expected, @Nullable Object next) {
    return VALUE.compareAndSet(this, expected, next);
  }

  /** Takes the value away, in one step with respect to lock-free updates. */
  final @Nullable Object kill() {
    return VALUE.getAndSet(this, null);
  }

  final void link(@Nullable Node next) {
    CHAIN.setRelease(this, next);
  }
}
