package dev.twoq.spring.internal.cluster.postgres;

import com.zaxxer.hikari.HikariDataSource;
import com.zaxxer.hikari.util.PropertyElf;
import com.zaxxer.hikari.util.UtilityElf;
import java.sql.Connection;
import java.sql.Driver;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Optional;
import java.util.Properties;
import java.util.Set;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;

/**
 * Opens connections with a Hikari pool's settings, but outside the pool. Loaded only with Hikari.
 */
final class HikariSettings {
  /** The SQL states for no password, a wrong user or password, and too many connections. */
  private static final Set<String> TURNED_AWAY = Set.of("08004", "28000", "28P01", "53300");

  /** One to listen on, and one for the probe. */
  private static final int MOST_BORROWED = 2;

  private HikariSettings() {}

  /**
   * Returns null if the connection has to be borrowed. That is so unless the source is a Hikari
   * pool, or wraps one, whose settings let us in.
   */
  static @Nullable Connection openOutsidePool(DataSource source, Duration timeout)
      throws SQLException {
    HikariDataSource pool = poolIn(source);
    if (pool == null) {
      return null;
    }
    try {
      return open(pool, timeout);
    } catch (SQLException failure) {
      // The pool may log in by other means, or hold all the connections that the server allows.
      if (TURNED_AWAY.contains(String.valueOf(failure.getSQLState()))
          && pool.getMaximumPoolSize() > MOST_BORROWED) {
        return null;
      }
      throw failure;
    }
  }

  private static @Nullable Connection open(HikariDataSource pool, Duration timeout)
      throws SQLException {
    // They are read each time, since a password may be a token that expires.
    String user = pool.getUsername();
    String password = pool.getPassword();
    DataSource unpooled = unpooledSourceOf(pool);
    if (unpooled != null) {
      return user == null ? unpooled.getConnection() : unpooled.getConnection(user, password);
    }
    String url = pool.getJdbcUrl();
    if (url == null) {
      return null;
    }
    Properties settings = new Properties();
    pool.getDataSourceProperties()
        .forEach((name, value) -> settings.setProperty(name.toString(), value.toString()));
    if (url.contains("postgresql")) {
      // Without them, a server that accepts a connection and then says nothing would keep a thread
      // for good.
      settings.putIfAbsent("connectTimeout", Long.toString(timeout.toSeconds()));
      settings.putIfAbsent("socketTimeout", Long.toString(timeout.toSeconds()));
    }
    Optional.ofNullable(user).ifPresent(given -> settings.setProperty("user", given));
    Optional.ofNullable(password).ifPresent(given -> settings.setProperty("password", given));
    if (pool.getDriverClassName() == null) {
      return DriverManager.getConnection(url, settings);
    }
    return UtilityElf.createInstance(pool.getDriverClassName(), Driver.class)
        .connect(url, settings);
  }

  private static @Nullable DataSource unpooledSourceOf(HikariDataSource pool) {
    if (pool.getDataSource() != null || pool.getDataSourceClassName() == null) {
      return pool.getDataSource();
    }
    DataSource made = UtilityElf.createInstance(pool.getDataSourceClassName(), DataSource.class);
    PropertyElf.setTargetFromProperties(made, pool.getDataSourceProperties());
    return made;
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
