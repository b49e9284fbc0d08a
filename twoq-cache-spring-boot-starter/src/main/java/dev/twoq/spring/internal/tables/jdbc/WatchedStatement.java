package dev.twoq.spring.internal.tables.jdbc;

import java.lang.reflect.Method;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import org.jspecify.annotations.Nullable;

/** A statement of any of the three kinds. */
final class WatchedStatement extends Wrapper {
  private final Checkout checkout;
  private final Connection connection;
  private final Statement statement;

  /** Null unless it has been prepared. */
  private final @Nullable String prepared;

  private final boolean updatable;
  private final Parameters parameters = new Parameters();

  /** Null while nothing has been added. */
  private @Nullable Batch batch;

  /** Takes the connection as the application has it. */
  WatchedStatement(
      Checkout checkout,
      Connection connection,
      Statement statement,
      @Nullable String prepared,
      boolean updatable) {
    super(statement);
    this.checkout = checkout;
    this.connection = connection;
    this.statement = statement;
    this.prepared = prepared;
    this.updatable = updatable;
  }

  @Override
  @Nullable Object handle(Object proxy, Method method, @Nullable Object[] arguments)
      throws Throwable {
    String name = method.getName();
    return switch (name) {
      case "execute", "executeQuery", "executeUpdate", "executeLargeUpdate" ->
          watched(execute(method, arguments));
      case "getResultSet" -> watched(passOn(method, arguments));
      case "addBatch" -> addBatch(method, arguments);
      case "executeBatch", "executeLargeBatch" -> executeBatch(method, arguments);
      case "getConnection" -> connection;
      case "unwrap" -> {
        Object unwrapped = passOn(method, arguments);
        checkout.unwrapped();
        yield unwrapped;
      }
      default -> {
        Object result = passOn(method, arguments);
        if (arguments.length > 1
            && arguments[0] instanceof Integer number
            && name.startsWith("set")) {
          parameters.set(name, number, arguments);
        }
        yield result;
      }
    };
  }

  private Execution begin(@Nullable Object[] arguments) {
    return arguments.length == 0
        ? new Execution(checkout, prepared, parameters.values)
        : new Execution(checkout, (String) arguments[0], Parameters.NONE);
  }

  private @Nullable Object execute(Method method, @Nullable Object[] arguments) throws Throwable {
    if (Unwatched.isCurrent()) {
      return passOn(method, arguments);
    }
    Execution execution = begin(arguments);
    Object result = null;
    try {
      result = passOn(method, arguments);
      return result;
    } finally {
      execution.end();
      // A load may make something of a failure, so that counts as a read too.
      execution.reportReads(
          rowsOf(result, execution), !(result instanceof Number) && !Boolean.FALSE.equals(result));
    }
  }

  private @Nullable ResultSet rowsOf(@Nullable Object result, Execution execution) {
    try {
      boolean asks = Boolean.TRUE.equals(result) && execution.effects().provesPresence();
      return asks ? statement.getResultSet() : result instanceof ResultSet rows ? rows : null;
    } catch (SQLException | RuntimeException failed) {
      return null;
    }
  }

  private @Nullable Object addBatch(Method method, @Nullable Object[] arguments) throws Throwable {
    Object result = passOn(method, arguments);
    Batch own = batch == null ? new Batch(checkout) : batch;
    batch = own;
    Execution execution = begin(arguments);
    own.add(execution);
    execution.reportReads(null, false);
    return result;
  }

  /** A driver may keep a batch that has failed. */
  private @Nullable Object executeBatch(Method method, @Nullable Object[] arguments)
      throws Throwable {
    Batch own = batch;
    if (own == null) {
      return passOn(method, arguments);
    }
    own.begin();
    try {
      Object counts = passOn(method, arguments);
      batch = null;
      return counts;
    } finally {
      own.end();
    }
  }

  private @Nullable Object watched(@Nullable Object result) {
    return updatable && result instanceof ResultSet rows
        ? new UpdatableRows(checkout, rows).as(ResultSet.class)
        : result;
  }
}
