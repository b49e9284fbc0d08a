package dev.twoq.spring.internal.tables.effects;

import static java.util.Objects.requireNonNull;

import dev.twoq.spring.internal.tables.catalog.Catalog;
import dev.twoq.spring.internal.tables.sql.Change;
import dev.twoq.spring.internal.tables.sql.Sql;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What one text of SQL reads and writes, worked out once for all its executions. */
public final class Effects {
  /** Those of whatever cannot be seen or understood. */
  public static final Effects UNKNOWN = new Effects(Set.of(Sql.Trait.OPAQUE), true);

  /** The commonest words before a bracket that are nobody's routine. */
  private static final Set<String> BUILT_IN =
      Set.of(
          "select",
          "from",
          "join",
          "on",
          "using",
          "where",
          "and",
          "or",
          "not",
          "in",
          "exists",
          "any",
          "as",
          "values",
          "over",
          "cast",
          "coalesce",
          "count",
          "sum",
          "min",
          "max",
          "avg",
          "lower",
          "upper");

  /** The names of tables that the catalogue lacks. */
  final Set<String> missing;

  private final Set<Sql.Trait> traits;
  private final boolean opaque;
  private final boolean writesAtOnce;
  private final List<String> reads;
  private final List<String> writes;

  /** Null unless some rows are named by key. Their tags are in neither list. */
  private final @Nullable KeyedRows rows;

  private final boolean writesRows;
  private final String tableTag;
  private final String rowsTag;

  /** Takes a statement for which there is no catalogue, so that any routine may be the user's. */
  static Effects without(Sql sql) {
    return new Effects(
        sql.traits,
        sql.has(Sql.Trait.OPAQUE)
            || sql.has(Sql.Trait.WRITES_ANY_NAMED)
            || !sql.targets.isEmpty()
            || !BUILT_IN.containsAll(sql.calls));
  }

  private Effects(Set<Sql.Trait> traits, boolean writesAll) {
    this.traits = traits;
    opaque = traits.contains(Sql.Trait.OPAQUE);
    missing = Set.of();
    writesAtOnce = opaque;
    reads = TableTags.READ_ALL;
    writes = writesAll ? TableTags.WRITE_ALL : List.of();
    rows = null;
    writesRows = false;
    tableTag = "";
    rowsTag = "";
  }

  Effects(Sql sql, Catalog catalog) {
    rows = KeyedRows.of(sql, catalog);
    Footprint all = new Footprint(catalog, sql, rows != null);
    traits = sql.traits;
    missing = Set.copyOf(all.missing);
    opaque = all.writesAll;
    // A procedure may commit, and so does DDL in most databases.
    writesAtOnce = all.writesAtOnce || sql.has(Sql.Trait.OPAQUE);
    writesRows = rows != null && !opaque && sql.targets.containsKey(rows.table);
    tableTag = rows == null ? "" : TableTags.table(rows.table);
    rowsTag = rows == null ? "" : TableTags.rows(rows.table);
    reads = all.readsAll ? TableTags.READ_ALL : readTags(all.read, rows != null);
    writes = opaque ? TableTags.WRITE_ALL : writeTags(all.written, writesRows ? rows : null, sql);
  }

  private static List<String> readTags(Set<String> tables, boolean hasRows) {
    List<String> tags = new ArrayList<>();
    tables.stream()
        .filter(table -> !table.equals("dual"))
        .forEach(table -> tags.add(TableTags.table(table)));
    if (hasRows || !tags.isEmpty()) {
      tags.add(TableTags.EVERY);
    }
    return List.copyOf(tags);
  }

  private static List<String> writeTags(
      Map<String, Set<Change>> tables, @Nullable KeyedRows rows, Sql sql) {
    Set<String> tags = new HashSet<>();
    tables.forEach(
        (table, changes) -> {
          tags.add(TableTags.table(table));
          tags.add(
              changes.equals(Set.of(Change.INSERT))
                  ? TableTags.absent(table)
                  : TableTags.rows(table));
        });
    if (rows != null) {
      tags.add(TableTags.table(rows.table));
      if (rows.mayChangeKey
          && requireNonNull(sql.targets.get(rows.table)).contains(Change.UPDATE)) {
        tags.add(TableTags.absent(rows.table));
      }
    }
    if (!tags.isEmpty()) {
      tags.add(TableTags.ANY_TABLE);
    }
    return List.copyOf(tags);
  }

  public boolean has(Sql.Trait trait) {
    return traits.contains(trait);
  }

  public boolean writes() {
    return !writes.isEmpty();
  }

  /** Tells whether it may write any table, for a reason that will last. */
  public boolean isOpaque() {
    return opaque;
  }

  public boolean hasTraitsOf(Effects other) {
    return traits.equals(other.traits) && writesAtOnce == other.writesAtOnce;
  }

  /** Tells whether its writes, or those before it, may be visible to others before a commit. */
  public boolean mayCommit() {
    return writesAtOnce || has(Sql.Trait.MAY_COMMIT);
  }

  /** Tells whether it is worth knowing if the result has a row. */
  public boolean provesPresence() {
    return rows != null && rows.provesPresence;
  }

  /**
   * Returns the tags of one execution's result.
   *
   * @param found whether the result is known to have a row
   * @param room the most rows to name, beyond which the table stands for them
   */
  public List<String> readTags(@Nullable Object[] parameters, boolean found, int room) {
    if (rows == null) {
      return reads;
    }
    List<String> tags = new ArrayList<>(reads.size() + rows.count() + 2);
    if (rows.count() <= room && rows.addTags(parameters, tags)) {
      tags.add(rowsTag);
      if (!found || !rows.provesPresence) {
        tags.add(TableTags.absent(rows.table));
      }
    } else {
      tags.clear();
      tags.add(tableTag);
    }
    tags.addAll(reads);
    return tags;
  }

  /** Adds the tags that one execution evicts. The room is as for {@link #readTags}. */
  public void addWriteTags(@Nullable Object[] parameters, int room, Collection<String> into) {
    into.addAll(writes);
    if (rows != null && writesRows && (rows.count() > room || !rows.addTags(parameters, into))) {
      into.add(rowsTag);
    }
  }
}
