package dev.twoq.spring.internal.tables.effects;

import static java.util.Objects.requireNonNull;

import dev.twoq.cache.EvictionPolicy;
import dev.twoq.cache.TwoQCache;
import dev.twoq.spring.internal.tables.catalog.Catalog;
import dev.twoq.spring.internal.tables.catalog.Catalogs;
import dev.twoq.spring.internal.tables.sql.Dialect;
import dev.twoq.spring.internal.tables.sql.Sql;
import dev.twoq.spring.internal.tables.sql.SqlReader;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.LongSupplier;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

/**
 * One database, with its catalogue and the effects of its statements. While there is no current
 * catalogue, every statement counts as touching all tables.
 */
public final class Database {
  private static final Log log = LogFactory.getLog("dev.twoq.spring");

  /** The longest that another program's DDL goes unnoticed, while the database is in use. */
  private static final long MAX_AGE = TimeUnit.MINUTES.toNanos(5);

  /** Reading the catalogue may take this long in a row, and then a tenth of the time. */
  private static final long MAX_CREDIT = TimeUnit.SECONDS.toNanos(5);

  private static final int SHARE_OF_TIME = 10;
  private static final long RETRY = TimeUnit.SECONDS.toNanos(30);
  private static final int MAX_CACHED_CHARACTERS = 4_000_000;
  private static final int CHARACTERS_PER_ENTRY = 500;
  private static final int MAX_MISSING = 1000;

  /** Null for a product that is not understood. */
  public final @Nullable Dialect dialect;

  private final SchemaChanges changes;
  private final Runnable evictAll;
  private final LongSupplier clock;
  private final Set<String> missing = ConcurrentHashMap.newKeySet();
  private final ReentrantLock reading = new ReentrantLock();
  private volatile @Nullable Reading latest;
  private volatile boolean suspect;

  // Guarded by the lock.
  private long credit = MAX_CREDIT;
  private long creditAt;
  private boolean failing;

  private record Reading(
      Catalog catalog, TwoQCache<String, Effects> statements, long version, long time) {}

  Database(
      @Nullable Dialect dialect, SchemaChanges changes, Runnable evictAll, LongSupplier clock) {
    this.dialect = dialect;
    this.changes = changes;
    this.evictAll = evictAll;
    this.clock = clock;
    creditAt = clock.getAsLong();
  }

  /** Only for a product that is understood. */
  public Effects effectsOf(String sql) {
    Reading known = latest;
    if (known == null || !changes.isCurrent(known.version)) {
      return Effects.without(SqlReader.statement(sql, requireNonNull(dialect)));
    }
    Effects effects = known.statements.get(sql);
    if (effects == null) {
      effects = new Effects(SqlReader.statement(sql, known.catalog.dialect), known.catalog);
      known.statements.put(sql, effects);
      if (!effects.has(Sql.Trait.DDL)
          && missing.size() < MAX_MISSING
          && missing.addAll(effects.missing)) {
        // Another program may have created the table.
        suspect = true;
      }
    }
    return effects;
  }

  /** Has the catalogue read again soon. It stays in use until then. */
  void suspect() {
    suspect = true;
  }

  public boolean needsReading() {
    Reading known = latest;
    return dialect != null
        && !changes.areUnderWay()
        && (known == null
            || suspect
            || !changes.isCurrent(known.version)
            || clock.getAsLong() - known.time > MAX_AGE);
  }

  /**
   * Reads the catalogue, unless another thread is doing so or that has lately taken too long.
   *
   * @param connection one that is in no transaction of the application's
   * @return whether it has been read
   */
  public boolean read(Connection connection) {
    if (!reading.tryLock()) {
      return false;
    }
    try {
      long start = clock.getAsLong();
      credit = Math.min(MAX_CREDIT, credit + (start - creditAt) / SHARE_OF_TIME);
      creditAt = start;
      if (credit <= 0 || !needsReading()) {
        return false;
      }
      boolean worked = tryToRead(connection, start);
      credit =
          Math.min(
              credit - (clock.getAsLong() - start), worked ? MAX_CREDIT : -RETRY / SHARE_OF_TIME);
      return worked;
    } finally {
      reading.unlock();
    }
  }

  private boolean tryToRead(Connection connection, long now) {
    long version = changes.version();
    suspect = false;
    try {
      try {
        adopt(Catalogs.read(connection, requireNonNull(dialect)), version, now);
      } finally {
        if (!connection.getAutoCommit()) {
          connection.rollback();
        }
      }
      failing = false;
    } catch (SQLException | RuntimeException failure) {
      if (!failing) {
        log.warn(
            "The database's catalogue could not be read. Until it can, a change of the schema is not followed, or each write evicts every entry of the caches with track-tables.",
            failure);
      }
      failing = true;
    }
    return !failing;
  }

  private void adopt(Catalog catalog, long version, long now) {
    Reading before = latest;
    if (before != null && before.catalog.isSameAs(catalog)) {
      latest = new Reading(before.catalog, before.statements, version, now);
      return;
    }
    TwoQCache<String, Effects> statements =
        TwoQCache.<String, Effects>builder()
            .policy(EvictionPolicy.ADAPTIVE)
            .maxWeight(MAX_CACHED_CHARACTERS)
            .weigher((sql, effects) -> CHARACTERS_PER_ENTRY + sql.length())
            .build();
    latest = new Reading(catalog, statements, version, now);
    if (before != null && before.version == version) {
      // Another program has changed the schema.
      evictAll.run();
    }
  }
}
