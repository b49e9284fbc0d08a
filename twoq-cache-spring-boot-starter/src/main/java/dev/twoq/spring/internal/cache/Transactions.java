package dev.twoq.spring.internal.cache;

import static org.springframework.transaction.support.TransactionSynchronizationManager.isActualTransactionActive;
import static org.springframework.transaction.support.TransactionSynchronizationManager.isCurrentTransactionReadOnly;
import static org.springframework.transaction.support.TransactionSynchronizationManager.isSynchronizationActive;
import static org.springframework.transaction.support.TransactionSynchronizationManager.registerSynchronization;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.springframework.transaction.support.TransactionSynchronization;

/** Follows the caller's transaction. Loaded only when used, since it needs spring-tx. */
final class Transactions {
  private Transactions() {}

  /** What becomes of the work that a transaction has done up to some point. */
  interface Outcome {
    /** Runs one of the two, at once if the outcome is known and otherwise when it is. */
    void whenKnown(Runnable committed, Runnable otherwise);
  }

  /** Tells whether the caller may see rows that nobody else can. */
  static boolean mayHaveWritten() {
    return isActualTransactionActive() && !isCurrentTransactionReadOnly();
  }

  /** Returns null outside a transaction. */
  static @Nullable Outcome follow() {
    return isSynchronizationActive() ? Follower.register(() -> {}) : null;
  }

  /**
   * Makes a change after the commit, or now if there is no transaction.
   *
   * @param inDoubt what to do if the database may or may not have the change
   */
  static void afterCommit(Runnable change, Runnable inDoubt) {
    if (isSynchronizationActive()) {
      Follower.register(inDoubt).whenKnown(change, () -> {});
    } else {
      change.run();
    }
  }

  private static final class Follower implements TransactionSynchronization, Outcome {
    private record Actions(Runnable committed, Runnable otherwise) {}

    private final Runnable inDoubt;

    /** The savepoints set since. A rollback to any other undoes the work that this follows. */
    private final List<Object> laterSavepoints = new ArrayList<>(0);

    private boolean undone;
    private final AtomicReference<@Nullable Actions> actions = new AtomicReference<>();
    private volatile @Nullable Boolean committed;

    private Follower(Runnable inDoubt) {
      this.inDoubt = inDoubt;
    }

    static Follower register(Runnable inDoubt) {
      Follower follower = new Follower(inDoubt);
      registerSynchronization(follower);
      return follower;
    }

    @Override
    public void whenKnown(Runnable committed, Runnable otherwise) {
      actions.set(new Actions(committed, otherwise));
      actIfKnown();
    }

    private void actIfKnown() {
      Boolean known = committed;
      Actions due = known == null ? null : actions.getAndSet(null);
      if (known != null && due != null) {
        (known ? due.committed : due.otherwise).run();
      }
    }

    @Override
    public void savepoint(Object savepoint) {
      laterSavepoints.add(savepoint);
    }

    @Override
    public void savepointRollback(Object savepoint) {
      undone |= !laterSavepoints.contains(savepoint);
    }

    @Override
    public void afterCommit() {
      afterCompletion(STATUS_COMMITTED);
    }

    /** One that is registered during another's {@code afterCommit} hears only this. */
    @Override
    public void afterCompletion(int status) {
      if (committed == null) {
        committed = status == STATUS_COMMITTED && !undone;
        actIfKnown();
        if (status == STATUS_UNKNOWN || (status == STATUS_COMMITTED && undone)) {
          inDoubt.run();
        }
      }
    }
  }
}
