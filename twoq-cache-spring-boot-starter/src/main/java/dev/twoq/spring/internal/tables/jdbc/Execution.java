package dev.twoq.spring.internal.tables.jdbc;

import dev.twoq.spring.internal.tables.effects.Effects;
import dev.twoq.spring.internal.tables.effects.SchemaChanges;
import dev.twoq.spring.internal.tables.effects.TableTags;
import dev.twoq.spring.internal.tables.sql.Dialect;
import dev.twoq.spring.internal.tables.sql.Sql;
import dev.twoq.spring.internal.transaction.ChangeHistory;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One run of a statement or a batch. Whatever fails in it counts as touching all tables. */
final class Execution {
  private final Checkout checkout;
  private final SchemaChanges schema;
  private final @Nullable String sql;
  private final @Nullable Object[] parameters;
  private Effects effects = Effects.UNKNOWN;
  private long schemaVersion;
  private long asOf = ChangeHistory.UNDATED;

  /** False for a database that is not understood, and so has no entries. */
  private boolean tracked = true;

  /** Takes null for SQL that is not known. */
  Execution(Checkout checkout, @Nullable String sql, @Nullable Object[] parameters) {
    this.checkout = checkout;
    this.sql = sql;
    this.parameters = parameters;
    schema = checkout.surroundings.databases().changes;
    if (!Wrapper.attempt(this::begin)) {
      effects = Effects.UNKNOWN;
      asOf = checkout.writes.beforeStatement(effects, false);
    }
  }

  private void begin() throws SQLException {
    tracked = checkout.database().dialect != null;
    if (!tracked) {
      StatementReads.note(StatementReads.OTHER_PRODUCT);
      return;
    }
    analyse();
    asOf = checkout.writes.beforeStatement(effects, checkout.isAutoCommit());
    if (effects.has(Sql.Trait.DIRTY_READS)) {
      checkout.readsUncommitted = true;
    }
    if (checkout.readsUncommitted) {
      StatementReads.note(StatementReads.DIRTY);
    }
  }

  private void analyse() throws SQLException {
    schemaVersion = schema.version();
    effects = sql == null ? Effects.UNKNOWN : checkout.database().effectsOf(sql);
  }

  Effects effects() {
    return effects;
  }

  /** Returns the tags that it evicts, with at most so many for rows. */
  Set<String> writeTags(int room) {
    if (!tracked || !effects.writes()) {
      return Set.of();
    }
    Set<String> tags = new HashSet<>();
    if (!Wrapper.attempt(() -> effects.addWriteTags(parameters, room, tags))) {
      tags.addAll(TableTags.WRITE_ALL);
    }
    return tags;
  }

  /** Hears that the statement has returned or failed. */
  void end() {
    // It may have waited for the lock of DDL, and then have set off a new trigger.
    if (tracked && schemaVersion != schema.version() && !Wrapper.attempt(this::analyse)) {
      effects = Effects.UNKNOWN;
    }
    if (tracked) {
      Set<String> written = writeTags(effects.writes() ? checkout.writes.pending.room() : 0);
      Wrapper.attempt(() -> checkout.writes.afterStatement(written, effects.mayCommit()));
    }
  }

  /** See {@link StatementReads#report}. */
  void reportReads(@Nullable ResultSet result, boolean givesRows) {
    Wrapper.Work report =
        () ->
            StatementReads.report(
                effects,
                parameters,
                asOf,
                () -> result != null && hasRow(result),
                givesRows,
                checkout.surroundings.sessions(),
                checkout.writes.pending);
    if (tracked && (!Wrapper.attempt(report) || effects.isOpaque())) {
      StatementReads.note(StatementReads.NOT_UNDERSTOOD);
    }
  }

  /** MySQL's driver does not know that of a result which it fetches in parts. */
  private boolean hasRow(ResultSet result) {
    try {
      return (checkout.database().dialect != Dialect.MYSQL
              || result.getStatement().getFetchSize() == 0)
          && result.isBeforeFirst();
    } catch (SQLException | RuntimeException unsupported) {
      return false;
    }
  }
}
