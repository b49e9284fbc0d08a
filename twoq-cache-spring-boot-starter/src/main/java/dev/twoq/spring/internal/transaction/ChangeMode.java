package dev.twoq.spring.internal.transaction;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How a change to a cache is made. Outside a transaction it is made once. Inside one it is made now
 * and again at the end, or only at the commit if it is deferred.
 *
 * @param async whether the thread must not wait for a second level
 * @param deferred whether it waits for the commit, as under {@code transaction-aware}
 * @param origin the transaction in which the call that asks for it began
 * @param suspensions how often that had been suspended by then
 */
public record ChangeMode(
    boolean async, boolean deferred, @Nullable Transaction origin, int suspensions) {
  public static final ChangeMode IMMEDIATE = new ChangeMode(false, false, null, 0);

  /** Returns the mode for a call that begins now. */
  public static ChangeMode ofCall(boolean async) {
    Transaction current = Transactions.current();
    return new ChangeMode(async, false, current, current == null ? 0 : current.suspensions());
  }

  /**
   * Tells whether the call's write may have been committed apart from its caller's transaction: on
   * another thread, or under {@code REQUIRES_NEW}. Its eviction must then not wait for that
   * transaction, or depend on it.
   */
  public boolean mayHaveCommitted() {
    return origin != null
        && (origin != Transactions.current() || origin.suspensions() != suspensions);
  }

  public ChangeMode withDeferred(boolean waits) {
    return waits == deferred ? this : new ChangeMode(async, waits, origin, suspensions);
  }

  /** Returns the open transaction that the change belongs to, if any. */
  public @Nullable Transaction transaction() {
    return origin != null && origin.isOpen() ? origin : Transactions.current();
  }

  /** Evicts, and tells whether anything was removed by now. */
  public boolean evict(ChangeTarget target, List<Object> ids) {
    Transaction transaction = transaction();
    if (transaction != null && transaction.evicted(target, ids, !deferred) && !mayHaveCommitted()) {
      return !deferred && target.evictNow(ids, async);
    }
    target.recordChange(ids);
    return target.evictNow(ids, async);
  }

  /** Clears, and tells whether anything was removed by now. */
  public boolean clear(ChangeTarget target, @Nullable String namespace) {
    Transaction transaction = transaction();
    if (transaction != null
        && transaction.cleared(target, namespace, !deferred)
        && !mayHaveCommitted()) {
      return !deferred && target.clearNow(namespace, async);
    }
    target.recordClear(namespace);
    return target.clearNow(namespace, async);
  }
}
