package dev.twoq.spring.internal.transaction;

import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.util.ClassUtils;

/** Finds the calling thread's transaction. It works without spring-tx, and then finds none. */
public final class Transactions {
  public static final boolean SUPPORTED =
      ClassUtils.isPresent(
          "org.springframework.transaction.support.TransactionSynchronizationManager",
          Transactions.class.getClassLoader());

  private Transactions() {}

  /** Returns null outside a transaction, also in a scope such as {@code SUPPORTS} that has none. */
  public static @Nullable Transaction current() {
    return SUPPORTED ? SpringTransactions.current() : null;
  }

  /** Has a bean report the start of its transactions, if it is a transaction manager that can. */
  public static void listenTo(Object bean) {
    if (SUPPORTED) {
      SpringTransactions.listenTo(bean);
    }
  }

  /** The same for all that exist in a context and its parents. */
  public static void listenToManagersIn(ListableBeanFactory beans) {
    if (SUPPORTED) {
      SpringTransactions.listenToManagersIn(beans);
    }
  }
}
