package dev.twoq.spring.internal.cluster.postgres;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.postgresql.PGConnection;
import org.postgresql.PGNotification;
import org.postgresql.PGStatement;

/** One connection of the link's. Not thread-safe. Loaded only with PostgreSQL's driver. */
final class PostgresSession implements AutoCloseable {
  private final Connection connection;
  private final PGConnection driver;
  private final boolean wasAutoCommit;
  private final int networkTimeout;
  private boolean listens;

  /** One notification. */
  record Notification(String channel, String payload) {}

  PostgresSession(Connection connection, Duration timeout) throws SQLException {
    this.connection = connection;
    driver = connection.unwrap(PGConnection.class);
    wasAutoCommit = connection.getAutoCommit();
    networkTimeout = connection.getNetworkTimeout();
    connection.setAutoCommit(true);
    connection.setNetworkTimeout(Runnable::run, (int) Math.max(1, timeout.toMillis()));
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
    try (Statement statement = connection.createStatement()) {
      statement.execute(sql);
    }
  }

  /** Sends them in one transaction. It writes nothing else, so it waits for no disk. */
  void send(String channel, List<String> payloads) throws SQLException {
    try (PreparedStatement statement =
        connection.prepareStatement(
            "SELECT count(pg_notify(?, payload)) FROM unnest(?::text[]) payload")) {
      // A pooler may give each statement another session, which would lack a prepared one.
      statement.unwrap(PGStatement.class).setPrepareThreshold(0);
      statement.setString(1, channel);
      statement.setArray(2, connection.createArrayOf("text", payloads.toArray()));
      statement.execute();
    }
  }

  /** Returns those that have arrived, and waits so long for the first. */
  List<Notification> receive(int millis) throws SQLException {
    PGNotification[] all = driver.getNotifications(millis);
    return all == null
        ? List.of()
        : Stream.of(all)
            .map(each -> new Notification(each.getName(), each.getParameter()))
            .toList();
  }

  /** It may go back to the application's pool, which must get it as it was or not at all. */
  @Override
  public void close() {
    try (connection) {
      try {
        if (listens) {
          stopListening();
          driver.getNotifications();
        }
        connection.setNetworkTimeout(Runnable::run, networkTimeout);
        connection.setAutoCommit(wasAutoCommit);
      } catch (SQLException | RuntimeException broken) {
        connection.abort(Runnable::run);
      }
    } catch (SQLException | RuntimeException broken) {
      // It is of no more use either way.
    }
  }
}
