package dev.twoq.spring.internal.tables.catalog;

import static java.util.Objects.requireNonNull;

import dev.twoq.spring.internal.tables.sql.Change;
import dev.twoq.spring.internal.tables.sql.Dialect;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Runs a product's queries, and puts a {@link Catalog} together from what they find. */
final class CatalogBuilder {
  private static final int TIMEOUT_SECONDS = 10;

  /** One row of a query, as text. */
  record Row(List<@Nullable String> columns) {
    String get(int column) {
      return Objects.toString(columns.get(column), "");
    }

    @Nullable String orNull(int column) {
      return columns.get(column);
    }
  }

  final Catalog catalog;
  final Connection connection;

  CatalogBuilder(Connection connection, Dialect dialect) {
    this.connection = connection;
    catalog = new Catalog(dialect);
    relation("dual");
  }

  List<Row> query(String sql) throws SQLException {
    List<Row> rows = new ArrayList<>();
    try (Statement statement = connection.createStatement()) {
      // H2 keeps the timeout for the whole connection.
      int before = statement.getQueryTimeout();
      statement.setQueryTimeout(TIMEOUT_SECONDS);
      try (ResultSet result = statement.executeQuery(sql)) {
        int width = result.getMetaData().getColumnCount();
        while (result.next()) {
          List<@Nullable String> columns = new ArrayList<>(width);
          for (int i = 1; i <= width; i++) {
            columns.add(result.getString(i));
          }
          rows.add(new Row(columns));
          catalog.fingerprint += (long) columns.hashCode() * (columns.toString().hashCode() | 1);
        }
      } finally {
        statement.setQueryTimeout(before);
      }
    }
    return rows;
  }

  Relation relation(String name) {
    return catalog.relations.computeIfAbsent(
        name.toLowerCase(Locale.ROOT), first -> new Relation());
  }

  Relation table(String schema, String name) {
    catalog.schemas.add(schema.toLowerCase(Locale.ROOT));
    Relation relation = relation(name);
    relation.keys.putIfAbsent(List.of(schema, name), new TreeMap<>());
    return relation;
  }

  void keyColumn(String schema, String table, String column, @Nullable String type) {
    requireNonNull(table(schema, table).keys.get(List.of(schema, table)))
        .put(column.toLowerCase(Locale.ROOT), KeyType.of(type));
  }

  void view(String schema, String name, Step query) {
    Relation view = table(schema, name);
    view.view = true;
    view.onRead.add(query);
  }

  void onWrite(String table, Set<Change> changes, Step step) {
    relation(table).onWrite.add(new Relation.Reaction(changes, step));
  }

  void trigger(String table, Set<Change> changes, Step step) {
    relation(table).hasTrigger |= changes.contains(Change.UPDATE);
    onWrite(table, changes, step);
  }

  /** Takes a foreign key's actions, as the SQL standard names them. */
  void foreignKey(String parent, String child, String onUpdate, String onDelete) {
    Map.of(Change.UPDATE, onUpdate, Change.DELETE, onDelete)
        .forEach(
            (change, action) -> {
              if (!action.equals("NO ACTION") && !action.equals("RESTRICT")) {
                onWrite(parent, Set.of(change), Step.on(Step.Kind.WRITE_TABLE, child));
              }
            });
  }

  /** Takes a column's default or the like, which may call a routine. */
  void expression(String table, String sql) {
    onWrite(
        table, Set.of(Change.INSERT, Change.UPDATE), new Step(Step.Kind.QUERY, "select " + sql));
  }

  void routine(String name, Step step) {
    catalog
        .routines
        .computeIfAbsent(name.toLowerCase(Locale.ROOT), first -> new HashSet<>())
        .add(step);
  }

  /** Returns the kinds of write that a text such as {@code INSERT,UPDATE} names. */
  static Set<Change> changesIn(String events) {
    return Change.ALL.stream()
        .filter(change -> events.contains(change.name()))
        .collect(Collectors.toSet());
  }
}
