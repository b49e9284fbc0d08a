package dev.twoq.spring.internal.transaction;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.transaction.ConfigurableTransactionManager;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.TransactionExecution;
import org.springframework.transaction.TransactionExecutionListener;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/** Ties a {@link Transaction} to each of Spring's. Loaded only with spring-tx on the class path. */
final class SpringTransactions {
  private static final ThreadLocal<@Nullable Transaction> CURRENT = new ThreadLocal<>();
  private static final ThreadLocal<Long> LAST_BEGAN = ThreadLocal.withInitial(() -> 0L);

  private static final TransactionExecutionListener LISTENER = new Listener();

  private SpringTransactions() {}

  /** A transaction whose manager has no listener is dated from its first use of a cache. */
  static @Nullable Transaction current() {
    if (!isActive()) {
      return null;
    }
    Transaction known = CURRENT.get();
    return known != null && known.isOpen() ? known : follow(ChangeHistory.now());
  }

  private static boolean isActive() {
    return TransactionSynchronizationManager.isActualTransactionActive()
        && TransactionSynchronizationManager.isSynchronizationActive();
  }

  private static Transaction follow(long began) {
    Transaction transaction =
        new Transaction(began, TransactionSynchronizationManager.isCurrentTransactionReadOnly());
    TransactionSynchronizationManager.registerSynchronization(new Synchronization(transaction));
    CURRENT.set(transaction);
    return transaction;
  }

  static void listenToManagersIn(ListableBeanFactory beans) {
    for (Object level = beans;
        level instanceof ConfigurableListableBeanFactory own;
        level = own.getParentBeanFactory()) {
      for (String name : own.getBeanNamesForType(PlatformTransactionManager.class, false, false)) {
        listenTo(own.getSingleton(name));
      }
    }
  }

  static void listenTo(@Nullable Object bean) {
    if (bean instanceof PlatformTransactionManager
        && bean instanceof ConfigurableTransactionManager manager
        && !manager.getTransactionExecutionListeners().contains(LISTENER)) {
      // The application may have set a list that cannot be changed.
      List<TransactionExecutionListener> all =
          new ArrayList<>(manager.getTransactionExecutionListeners());
      all.add(LISTENER);
      manager.setTransactionExecutionListeners(all);
    }
  }

  /**
   * Dates a transaction from before its snapshot can have been taken, and tells the calls that it
   * is part of.
   */
  private static final class Listener implements TransactionExecutionListener {
    @Override
    public void beforeBegin(TransactionExecution transaction) {
      LAST_BEGAN.set(ChangeHistory.now());
    }

    @Override
    public void afterBegin(TransactionExecution transaction, @Nullable Throwable failure) {
      if (failure == null && transaction.isNewTransaction() && isActive()) {
        Transaction begun = follow(LAST_BEGAN.get());
        if (!begun.readOnly) {
          CallTransactions.began(begun);
        }
      }
    }

    @Override
    public void afterCommit(TransactionExecution transaction, @Nullable Throwable failure) {
      if (!transaction.isReadOnly()) {
        CallTransactions.ended(true, failure != null);
      }
    }

    @Override
    public void afterRollback(TransactionExecution transaction, @Nullable Throwable failure) {
      if (!transaction.isReadOnly()) {
        CallTransactions.ended(false, true);
      }
    }
  }

  private record Synchronization(Transaction transaction) implements TransactionSynchronization {
    /** The application's own callbacks must find the caches up to date. */
    @Override
    public int getOrder() {
      return HIGHEST_PRECEDENCE;
    }

    @Override
    public void suspend() {
      transaction.suspended();
      CURRENT.remove();
    }

    @Override
    public void resume() {
      CURRENT.set(transaction);
    }

    @Override
    public void savepoint(Object savepoint) {
      transaction.setSavepoint(savepoint);
    }

    @Override
    public void savepointRollback(Object savepoint) {
      transaction.rollBackTo(savepoint);
    }

    @Override
    public void afterCommit() {
      transaction.end(true, false);
    }

    /** One that is registered during another's {@code afterCommit} hears only this. */
    @Override
    public void afterCompletion(int status) {
      if (CURRENT.get() == transaction) {
        CURRENT.remove();
      }
      transaction.end(status != STATUS_ROLLED_BACK, status != STATUS_COMMITTED);
    }
  }
}
