package dev.twoq.spring.internal.transaction;

import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The transactions of one call that puts or evicts. If the cache's advice comes before the
 * transaction's, the method's own transaction begins and ends inside the call. Whether the method
 * returns or throws does not tell how that has ended, so this hears it from the manager. Read-only
 * transactions do not count.
 */
public final class CallTransactions {
  private static final ThreadLocal<@Nullable CallTransactions> CURRENT = new ThreadLocal<>();

  /** The transaction in which the call began. */
  private final @Nullable Transaction origin;

  /** The call that this one is made by. */
  private @Nullable CallTransactions outer;

  private @Nullable Runnable earlyEviction;

  private boolean anyBegan;
  private boolean anyRolledBack;
  private volatile boolean anyCommitted;
  private volatile boolean lastRolledBack;

  public CallTransactions(@Nullable Transaction origin) {
    this.origin = origin;
  }

  /** Runs the call, and hears of the transactions that its thread begins and ends meanwhile. */
  public <R extends @Nullable Object> R watch(Supplier<R> call) {
    outer = CURRENT.get();
    CURRENT.set(this);
    try {
      return call.get();
    } finally {
      CURRENT.set(outer);
      outer = null;
    }
  }

  /**
   * Has an eviction that was made before the method repeated for the first transaction to begin,
   * and for all that follow a rollback, since one may be a retry.
   */
  public void repeatInTransactions(Runnable eviction) {
    earlyEviction = eviction;
  }

  /**
   * Tells whether the last transaction or savepoint to end, which is the method's own, was undone.
   */
  public boolean wasRolledBack() {
    return lastRolledBack;
  }

  /**
   * Takes an eviction for a method that has failed, and makes it if the method's write is committed
   * all the same. That happens after a checked exception, or one from an {@code afterCommit}.
   */
  public void ifCommitted(Runnable eviction) {
    if (anyCommitted) {
      Transaction.attempt(eviction);
    } else if (origin != null && !origin.readOnly) {
      origin.onCommit(eviction);
    }
  }

  static void began(Transaction transaction) {
    for (CallTransactions call = CURRENT.get(); call != null; call = call.outer) {
      Runnable eviction = !call.anyBegan || call.anyRolledBack ? call.earlyEviction : null;
      call.anyBegan = call.earlyEviction != null;
      if (eviction != null && call.origin == null) {
        // It joins the new transaction, which repeats it at its end.
        Transaction.attempt(eviction);
      } else if (eviction != null) {
        // A call's changes join the transaction in which it began, and that one ends too late.
        transaction.onCommit(eviction);
      }
    }
  }

  /** If the outcome is unknown, both flags are set. */
  static void ended(boolean committed, boolean rolledBack) {
    for (CallTransactions call = CURRENT.get(); call != null; call = call.outer) {
      if (committed) {
        call.anyCommitted = true;
      } else {
        call.anyRolledBack = true;
      }
      call.lastRolledBack = rolledBack;
    }
  }
}
