package dev.twoq.spring.internal.tables.effects;

import dev.twoq.spring.internal.tables.sql.Dialect;
import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.SQLException;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.LongSupplier;

/** The databases that connections have led to. One {@code DataSource} may route to many. */
public final class Databases {
  private static final int MAX = 1000;

  public final SchemaChanges changes = new SchemaChanges();
  private final Map<String, Database> byUrl = new ConcurrentHashMap<>();
  private final Runnable evictAll;
  private final LongSupplier clock;

  public Databases(Runnable evictAll, LongSupplier clock) {
    this.evictAll = evictAll;
    this.clock = clock;
  }

  /** Hears that another instance has run DDL, or may have. */
  public void suspectAll() {
    byUrl.values().forEach(Database::suspect);
  }

  public Database of(Connection connection) throws SQLException {
    DatabaseMetaData about = connection.getMetaData();
    String url = String.valueOf(about.getURL());
    Database known = byUrl.get(url);
    if (known != null) {
      return known;
    }
    if (byUrl.size() >= MAX) {
      byUrl.clear();
    }
    Dialect dialect = Dialect.of(String.valueOf(about.getDatabaseProductName()));
    return byUrl.computeIfAbsent(url, first -> new Database(dialect, changes, evictAll, clock));
  }
}
