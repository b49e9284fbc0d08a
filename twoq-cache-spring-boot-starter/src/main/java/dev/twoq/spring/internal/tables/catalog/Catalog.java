package dev.twoq.spring.internal.tables.catalog;

import dev.twoq.spring.internal.tables.sql.Dialect;
import dev.twoq.spring.internal.tables.sql.Sql;
import dev.twoq.spring.internal.tables.sql.SqlReader;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** What one database has. It does not change once it has been read. */
public final class Catalog {
  public final Dialect dialect;
  final Map<String, Relation> relations = new HashMap<>();
  final Map<String, Set<Step>> routines = new HashMap<>();
  final Set<String> schemas = new HashSet<>();

  /** The routines that can be called without brackets, after a dot. */
  final Set<String> asColumns = new HashSet<>();

  /** Differs between two readings if anything has changed. */
  long fingerprint;

  private final Map<Step, Sql> parsed = new ConcurrentHashMap<>();

  Catalog(Dialect dialect) {
    this.dialect = dialect;
  }

  public @Nullable Relation relation(String name) {
    return relations.get(name);
  }

  /** Returns what any routine of this name does. It is nothing for the built-in ones, as a rule. */
  public Set<Step> routine(String name) {
    return routines.getOrDefault(name, Set.of());
  }

  public boolean isCalledAsColumn(String name) {
    return asColumns.contains(name);
  }

  public boolean isSchema(String name) {
    return schemas.contains(name);
  }

  /** Takes a step that runs SQL. */
  public Sql sqlOf(Step step) {
    return parsed.computeIfAbsent(
        step,
        own ->
            own.kind() == Step.Kind.QUERY
                ? SqlReader.statement(own.text(), dialect)
                : SqlReader.body(own.text(), dialect));
  }

  public boolean isSameAs(Catalog other) {
    return fingerprint == other.fingerprint;
  }
}
