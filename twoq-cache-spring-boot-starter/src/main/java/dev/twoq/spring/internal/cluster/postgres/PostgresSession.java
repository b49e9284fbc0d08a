package dev.twoq.spring.internal.cluster.postgres;

import dev.twoq.spring.internal.support.Threads;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;
import java.util.stream.Stream;
import org.postgresql.PGConnection;
import org.postgresql.PGNotification;
import org.postgresql.PGStatement;

/**
 * One connection of the link's, on which the listener and the sender take turns. Loaded only with
 * PostgreSQL's driver.
 */
final class PostgresSession implements AutoCloseable {
  private static final Executor EACH_SECOND =
      CompletableFuture.delayedExecutor(1, TimeUnit.SECONDS, Runnable::run);

  /** Whether it is from the application's {@code DataSource}, which may be a pool. */
  final boolean borrowed;

  private final Connection connection;
  private final PGConnection driver;
  private final boolean wasAutoCommit;
  private final int networkTimeout;

  /** Fair, so that neither thread starves. */
  private final ReentrantLock lock = new ReentrantLock(true);

  private final Duration longestTurn;
  private volatile long turnBegan;
  private volatile boolean busy;
  private volatile boolean listens;
  private volatile boolean closed;

  /** One notification. */
  record Notification(String channel, String payload) {}

  private interface Step<T> {
    T run() throws SQLException;
  }

  PostgresSession(Connection connection, Duration timeout, boolean borrowed) throws SQLException {
    this.connection = connection;
    this.borrowed = borrowed;
    longestTurn = timeout.multipliedBy(2).plusSeconds(1);
    driver = connection.unwrap(PGConnection.class);
    wasAutoCommit = connection.getAutoCommit();
    networkTimeout = connection.getNetworkTimeout();
    connection.setAutoCommit(true);
    connection.setNetworkTimeout(Runnable::run, (int) Math.max(1, timeout.toMillis()));
    EACH_SECOND.execute(this::watch);
  }

  private <T> T inTurn(Step<T> step) throws SQLException {
    lock.lock();
    try {
      if (closed) {
        throw new SQLException("The connection has been closed", "08003");
      }
      turnBegan = System.nanoTime();
      busy = true;
      return step.run();
    } finally {
      busy = false;
      lock.unlock();
    }
  }

  /**
   * Aborts the connection once a turn takes too long. The driver's timeout covers neither a write,
   * nor the rest of a notification that has begun to arrive.
   */
  private void watch() {
    if (busy && System.nanoTime() - turnBegan > longestTurn.toNanos()) {
      // It may block, and this thread is the whole JVM's.
      Threads.named("twoq-cluster-close").newThread(this::abort).start();
    } else if (!closed) {
      EACH_SECOND.execute(this::watch);
    }
  }

  private void abort() {
    closed = true;
    try {
      connection.abort(Runnable::run);
    } catch (SQLException | RuntimeException broken) {
      // It is of no more use either way.
    }
  }

  /** It is false once the connection has been given up, even if a thread is still stuck in it. */
  boolean isOpen() {
    return !closed;
  }

  /** Takes a name from {@link NotificationFormat#channelOf}, or another that needs no escaping. */
  void listen(String channel) throws SQLException {
    listens = true;
    execute("LISTEN \"" + channel + "\"");
  }

  void stopListening() throws SQLException {
    execute("UNLISTEN *");
  }

  /** Throws unless the server answers. */
  void ping() throws SQLException {
    execute("SELECT 1");
  }

  private void execute(String sql) throws SQLException {
    inTurn(
        () -> {
          try (Statement statement = connection.createStatement()) {
            return statement.execute(sql);
          }
        });
  }

  /** Sends them in one transaction. It writes nothing else, so it waits for no disk. */
  void send(String channel, List<String> payloads) throws SQLException {
    inTurn(
        () -> {
          try (PreparedStatement statement =
              connection.prepareStatement(
                  "SELECT count(pg_notify(?, payload)) FROM unnest(?::text[]) payload")) {
            // A pooler may give each statement another session, which would lack a prepared one.
            statement.unwrap(PGStatement.class).setPrepareThreshold(0);
            statement.setString(1, channel);
            statement.setArray(2, connection.createArrayOf("text", payloads.toArray()));
            return statement.execute();
          }
        });
  }

  /** Returns those that have arrived. It waits up to {@code millis} for the first. */
  List<Notification> receive(int millis) throws SQLException {
    return inTurn(
        () -> {
          PGNotification[] all = driver.getNotifications(millis);
          return all == null
              ? List.of()
              : Stream.of(all)
                  .map(each -> new Notification(each.getName(), each.getParameter()))
                  .toList();
        });
  }

  /** It may go back to the application's pool, which must get it as it was or not at all. */
  @Override
  public void close() {
    try (connection) {
      try {
        inTurn(this::restore);
      } catch (SQLException | RuntimeException broken) {
        abort();
      }
    } catch (SQLException | RuntimeException broken) {
      // It is of no more use either way.
    }
  }

  private boolean restore() throws SQLException {
    if (listens) {
      stopListening();
      driver.getNotifications();
    }
    closed = true;
    connection.setNetworkTimeout(Runnable::run, networkTimeout);
    connection.setAutoCommit(wasAutoCommit);
    return true;
  }
}
