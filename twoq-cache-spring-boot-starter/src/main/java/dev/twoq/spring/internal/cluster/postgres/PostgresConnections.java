package dev.twoq.spring.internal.cluster.postgres;

import static dev.twoq.spring.internal.cluster.invalidation.InvalidationTransport.CONNECT_TIMEOUT;

import dev.twoq.spring.internal.support.Threads;
import dev.twoq.spring.internal.tables.jdbc.Unwatched;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Future;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import javax.sql.DataSource;
import org.springframework.util.ClassUtils;

/**
 * Opens the link's connections. Where it can, it does so outside the application's pool, so that
 * the pool keeps all its connections. Otherwise it borrows them.
 */
final class PostgresConnections {
  private static final boolean HAS_HIKARI = isPresent("com.zaxxer.hikari.HikariDataSource");
  private static final boolean HAS_DRIVER = isPresent("org.postgresql.PGConnection");
  private static final int MAX_THREADS = 8;

  private final DataSource source;
  private final Duration timeout;

  /** A {@code DataSource} may block for good, so the link's own thread never calls it. */
  private final ThreadPoolExecutor threads =
      new ThreadPoolExecutor(
          0,
          MAX_THREADS,
          5,
          TimeUnit.SECONDS,
          new SynchronousQueue<>(),
          Threads.named("twoq-cluster-connect"));

  PostgresConnections(DataSource source, Duration timeout) {
    this.source = source;
    this.timeout = timeout;
  }

  private static boolean isPresent(String type) {
    return ClassUtils.isPresent(type, PostgresConnections.class.getClassLoader());
  }

  /**
   * Opens a session. If the future has timed out or is cancelled by then, the session is closed
   * again.
   */
  CompletableFuture<PostgresSession> open() {
    CompletableFuture<PostgresSession> opened = new CompletableFuture<>();
    Future<?> attempt =
        threads.submit(
            () -> {
              try {
                PostgresSession session = Unwatched.run(this::connect);
                if (!opened.complete(session)) {
                  session.close();
                }
              } catch (SQLException | RuntimeException | Error failure) {
                opened.completeExceptionally(failure);
              }
            });
    // The interrupt ends a wait for a pool's connection.
    var unused =
        opened
            .orTimeout(CONNECT_TIMEOUT.toNanos(), TimeUnit.NANOSECONDS)
            .exceptionally(
                failure -> {
                  attempt.cancel(true);
                  return null;
                });
    return opened;
  }

  /** Sends one notification from a session of its own. */
  CompletableFuture<Boolean> notifyFromAnotherSession(String channel) {
    return open()
        .thenApply(
            session -> {
              try (session) {
                session.send(channel, List.of(""));
                return true;
              } catch (SQLException failure) {
                throw new CompletionException(failure);
              }
            });
  }

  private PostgresSession connect() throws SQLException {
    Connection own = HAS_HIKARI ? HikariSettings.openOutsidePool(source, CONNECT_TIMEOUT) : null;
    Connection connection = own != null ? own : source.getConnection();
    try {
      String product = connection.getMetaData().getDatabaseProductName();
      if (!product.equals("PostgreSQL")) {
        throw new UnsuitableDataSourceException(
            "the application's DataSource leads to "
                + product
                + ", but this transport needs PostgreSQL. Use redis instead");
      }
      if (!HAS_DRIVER) {
        throw new UnsuitableDataSourceException(
            "that needs PostgreSQL's own driver: add the dependency org.postgresql:postgresql");
      }
      return new PostgresSession(connection, timeout, own == null);
    } catch (SQLException | RuntimeException failure) {
      connection.close();
      throw failure;
    }
  }

  void close() {
    threads.shutdownNow();
  }
}
