package dev.twoq.spring.internal.transaction;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How a change to a cache is made. Outside a transaction it is made once. Inside one it is made now
 * and again at the end, or only at the commit if it is deferred.
 *
 * @param async whether the thread must not wait for a second level
 * @param deferred whether it waits for the commit, as under {@code transaction-aware}
 * @param origin the transaction of the call that asks for it, if that may be on another thread
 */
public record ChangeMode(boolean async, boolean deferred, @Nullable Transaction origin) {
  public static final ChangeMode IMMEDIATE = new ChangeMode(false, false, null);

  public ChangeMode withDeferred(boolean waits) {
    return waits == deferred ? this : new ChangeMode(async, waits, origin);
  }

  /** Returns the open transaction that the change belongs to, if any. */
  public @Nullable Transaction transaction() {
    return origin != null && origin.isOpen() ? origin : Transactions.current();
  }

  /** Evicts, and tells whether anything was removed by now. */
  public boolean evict(ChangeTarget target, List<Object> ids) {
    Transaction transaction = transaction();
    if (transaction != null && transaction.evicted(target, ids, !deferred)) {
      return !deferred && target.evictNow(ids, async);
    }
    target.recordChange(ids);
    return target.evictNow(ids, async);
  }

  /** Clears, and tells whether anything was removed by now. */
  public boolean clear(ChangeTarget target, @Nullable String namespace) {
    Transaction transaction = transaction();
    if (transaction != null && transaction.cleared(target, namespace, !deferred)) {
      return !deferred && target.clearNow(namespace, async);
    }
    target.recordChange(null);
    return target.clearNow(namespace, async);
  }
}
