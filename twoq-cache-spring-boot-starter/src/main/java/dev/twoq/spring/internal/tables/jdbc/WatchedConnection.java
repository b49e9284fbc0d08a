package dev.twoq.spring.internal.tables.jdbc;

import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.Statement;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A connection, whose statements are watched and whose commits evict. */
final class WatchedConnection extends Wrapper {
  private final Checkout checkout;

  private WatchedConnection(Connection connection, Checkout checkout) {
    super(connection);
    this.checkout = checkout;
  }

  /** A source that routes may hand on another's connection, which is watched already. */
  static Connection of(Connection connection, Surroundings surroundings, boolean readsUncommitted) {
    if (Proxy.isProxyClass(connection.getClass())
        && Proxy.getInvocationHandler(connection) instanceof WatchedConnection) {
      return connection;
    }
    Checkout checkout = new Checkout(connection, surroundings);
    checkout.readsUncommitted = readsUncommitted;
    return new WatchedConnection(connection, checkout).as(Connection.class);
  }

  @Override
  @Nullable Object handle(Object proxy, Method method, @Nullable Object[] arguments)
      throws Throwable {
    return switch (method.getName()) {
      case "createStatement" -> statement(proxy, method, arguments, null);
      case "prepareStatement", "prepareCall" ->
          statement(proxy, method, arguments, (String) arguments[0]);
      case "commit" -> end(method, arguments, true);
      case "rollback" ->
          arguments.length == 0 ? end(method, arguments, false) : passOn(method, arguments);
      case "setAutoCommit" ->
          Boolean.TRUE.equals(arguments[0])
              ? end(method, arguments, true)
              : passOn(method, arguments);
      case "setTransactionIsolation" -> setIsolation(method, arguments);
      case "close", "abort" -> close(method, arguments);
      case "unwrap" -> {
        Object unwrapped = passOn(method, arguments);
        checkout.unwrapped();
        yield unwrapped;
      }
      default -> passOn(method, arguments);
    };
  }

  private @Nullable Object statement(
      Object proxy, Method method, @Nullable Object[] arguments, @Nullable String sql)
      throws Throwable {
    Object statement = passOn(method, arguments);
    int concurrency = method.getName().equals("createStatement") ? 1 : 2;
    boolean updatable =
        arguments.length > concurrency
            && Objects.equals(arguments[concurrency], ResultSet.CONCUR_UPDATABLE);
    return statement == null
        ? null
        : new WatchedStatement(checkout, (Connection) proxy, (Statement) statement, sql, updatable)
            .as(method.getReturnType());
  }

  /**
   * A rollback that fails may leave the transaction open, and a commit that fails may have
   * happened.
   */
  private @Nullable Object end(Method method, @Nullable Object[] arguments, boolean commits)
      throws Throwable {
    Object result;
    try {
      result = passOn(method, arguments);
    } catch (Throwable failure) {
      attempt(() -> checkout.writes.afterStatement(List.of(), commits));
      throw failure;
    }
    attempt(() -> checkout.writes.ended(commits));
    return result;
  }

  /** H2 commits when the level is set. */
  private @Nullable Object setIsolation(Method method, @Nullable Object[] arguments)
      throws Throwable {
    Object result = passOn(method, arguments);
    checkout.readsUncommitted =
        Objects.equals(arguments[0], Connection.TRANSACTION_READ_UNCOMMITTED);
    attempt(() -> checkout.writes.afterStatement(List.of(), true));
    return result;
  }

  private @Nullable Object close(Method method, @Nullable Object[] arguments) throws Throwable {
    try {
      if (arguments.length == 0) {
        attempt(checkout::readCatalogueIfDue);
      }
      return passOn(method, arguments);
    } finally {
      attempt(checkout.writes::closed);
    }
  }
}
