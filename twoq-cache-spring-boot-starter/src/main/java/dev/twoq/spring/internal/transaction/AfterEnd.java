package dev.twoq.spring.internal.transaction;

/** Something that waits for the end of a transaction, such as the result of a miss. */
@FunctionalInterface
public interface AfterEnd {
  /**
   * Is called once. If the outcome is unknown, both flags are set. A rollback to an earlier
   * savepoint counts as a rollback.
   */
  void ended(boolean committed, boolean rolledBack);
}
