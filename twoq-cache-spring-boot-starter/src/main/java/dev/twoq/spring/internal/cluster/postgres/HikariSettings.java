package dev.twoq.spring.internal.cluster.postgres;

import com.zaxxer.hikari.HikariDataSource;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Optional;
import java.util.Properties;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;

/** Connects as a Hikari pool would, but outside it. Loaded only with Hikari. */
final class HikariSettings {
  private HikariSettings() {}

  /**
   * Returns null unless the source is a Hikari pool, or wraps one, whose settings are enough for
   * that.
   */
  static @Nullable Connection connectBeside(DataSource source, Duration patience)
      throws SQLException {
    HikariDataSource pool = poolIn(source);
    if (pool == null) {
      return null;
    }
    // They are read each time, since a password may be a token that expires.
    String user = pool.getUsername();
    String password = pool.getPassword();
    if (pool.getDataSource() != null) {
      return user == null
          ? pool.getDataSource().getConnection()
          : pool.getDataSource().getConnection(user, password);
    }
    String url = pool.getJdbcUrl();
    if (url == null || !url.startsWith("jdbc:postgresql:")) {
      if (pool.getMaximumPoolSize() == 1 && url == null) {
        throw new UnsuitableDataSourceException(
            "the link would take the pool's only connection. Give the pool a jdbc-url, or a second connection");
      }
      return null;
    }
    Properties settings = new Properties();
    settings.setProperty("loginTimeout", Long.toString(patience.toSeconds()));
    pool.getDataSourceProperties()
        .forEach((name, value) -> settings.setProperty(name.toString(), value.toString()));
    Optional.ofNullable(user).ifPresent(given -> settings.setProperty("user", given));
    Optional.ofNullable(password).ifPresent(given -> settings.setProperty("password", given));
    return DriverManager.getConnection(url, settings);
  }

  /** A routing source picks its target by the thread, and may refuse to do so here. */
  private static @Nullable HikariDataSource poolIn(DataSource source) {
    try {
      return source.isWrapperFor(HikariDataSource.class)
          ? source.unwrap(HikariDataSource.class)
          : null;
    } catch (SQLException | RuntimeException cannotTell) {
      return null;
    }
  }
}
