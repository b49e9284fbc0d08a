package dev.twoq.spring.internal.tables.jdbc;

import dev.twoq.spring.internal.tables.effects.Database;
import dev.twoq.spring.internal.transaction.Transactions;
import java.sql.Connection;
import java.sql.SQLException;
import org.jspecify.annotations.Nullable;

/** One connection, from when the application gets it until it closes it. */
final class Checkout {
  final ConnectionWrites writes;
  final Surroundings surroundings;

  boolean readsUncommitted;

  private final Connection connection;
  private @Nullable Database database;

  Checkout(Connection connection, Surroundings surroundings) {
    this.connection = connection;
    this.surroundings = surroundings;
    writes = new ConnectionWrites(surroundings);
  }

  /** It is first asked for with a statement, since a lazy proxy has no connection before that. */
  Database database() throws SQLException {
    database = database == null ? surroundings.databases().of(connection) : database;
    return database;
  }

  boolean isAutoCommit() throws SQLException {
    return connection.getAutoCommit();
  }

  /**
   * Uses the connection for the catalogue, if that is due, just before the application gives it
   * back. That takes no other from the pool, and a failure can spoil no transaction.
   */
  void readCatalogueIfDue() throws SQLException {
    if (database != null
        && database.needsReading()
        && !writes.isInTransaction()
        && writes.pending.isEmpty()
        && !connection.isClosed()
        && (connection.getAutoCommit() || Transactions.current() == null)) {
      Unwatched.run(() -> database().read(connection));
    }
  }

  /** Hears that the application has got the driver's own object, whose use cannot be seen. */
  void unwrapped() {
    writes.unwrapped();
    StatementReads.note(StatementReads.NOT_UNDERSTOOD);
  }
}
