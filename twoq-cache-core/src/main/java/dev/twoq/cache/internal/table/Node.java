package dev.twoq.cache.internal.table;

import dev.twoq.cache.internal.concurrent.Handles;
import dev.twoq.cache.internal.policy.Entry;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/**
 * A key and its value: the table's chain link and the policy's queue link in one object, of 40
 * bytes with compressed references. A node is alive until its value is taken, and then dead for
 * good. A dead node stays in the table only while a policy keeps it as a ghost.
 */
public class Node extends Entry {
  private static final VarHandle VALUE =
      Handles.field(MethodHandles.lookup(), "value", Object.class);
  private static final VarHandle CHAIN = Handles.field(MethodHandles.lookup(), "chain", Node.class);

  public final Object key;

  protected volatile @Nullable Object value;

  /** The next node in the bucket. A removed node keeps it, so that a reader on it can go on. */
  volatile @Nullable Node chain;

  public Node(Object key, int hash, @Nullable Object value) {
    super(hash);
    this.key = key;
    VALUE.set(this, value);
  }

  /** Returns the value, or null if the node is dead. */
  public final @Nullable Object value() {
    return value;
  }

  public final boolean isAlive() {
    return value != null;
  }

  /** Replaces the value without the lock, and returns the old one, or null if the node has died. */
  public final @Nullable Object replaceIfAlive(Object next) {
    Object old;
    do {
      old = value;
    } while (old != null && !VALUE.compareAndSet(this, old, next));
    return old;
  }

  public final boolean replaceIfHolds(Object expected, Object next) {
    return VALUE.compareAndSet(this, expected, next);
  }

  /**
   * Takes on the value, weight and deadlines of a new node of the same class, whole or not at all,
   * and returns the old value. This node must be alive, and the caller must hold the lock.
   */
  public @Nullable Object rewriteAs(Node fresh) {
    return VALUE.getAndSet(this, fresh.value);
  }

  /** Takes the value away, in one step with respect to lock-free updates. */
  public final @Nullable Object kill() {
    return VALUE.getAndSet(this, null);
  }

  public final boolean killIfHolds(Object expected) {
    return VALUE.compareAndSet(this, expected, null);
  }

  final void link(@Nullable Node next) {
    CHAIN.setRelease(this, next);
  }
}
