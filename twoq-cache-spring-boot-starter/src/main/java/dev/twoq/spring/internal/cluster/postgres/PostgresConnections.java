package dev.twoq.spring.internal.cluster.postgres;

import static dev.twoq.spring.internal.cluster.invalidation.InvalidationTransport.PATIENCE;

import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import javax.sql.DataSource;
import org.springframework.util.ClassUtils;

/**
 * Opens the link's connections. Where it can, it does so beside the application's pool and with
 * that pool's settings, so that the pool keeps all its connections. Otherwise it borrows them.
 */
final class PostgresConnections {
  private static final boolean HAS_HIKARI = isPresent("com.zaxxer.hikari.HikariDataSource");
  private static final boolean HAS_DRIVER = isPresent("org.postgresql.PGConnection");

  private final DataSource applications;
  private final Duration timeout;

  PostgresConnections(DataSource applications, Duration timeout) {
    this.applications = applications;
    this.timeout = timeout;
  }

  private static boolean isPresent(String type) {
    return ClassUtils.isPresent(type, PostgresConnections.class.getClassLoader());
  }

  /** Returns a connection in auto-commit mode, whose statements time out. */
  PostgresSession open() throws SQLException {
    Connection own = HAS_HIKARI ? HikariSettings.connectBeside(applications, PATIENCE) : null;
    Connection connection = own != null ? own : applications.getConnection();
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
      return new PostgresSession(connection, timeout);
    } catch (SQLException | RuntimeException failure) {
      connection.close();
      throw failure;
    }
  }
}
