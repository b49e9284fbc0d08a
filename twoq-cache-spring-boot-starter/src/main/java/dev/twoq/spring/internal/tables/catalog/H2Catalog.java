package dev.twoq.spring.internal.tables.catalog;

import static java.util.Objects.requireNonNull;

import java.sql.SQLException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.stream.IntStream;

/** H2's catalogue, from version 2. Its triggers and routines are Java, and so may do anything. */
final class H2Catalog {
  private H2Catalog() {}

  static void read(CatalogBuilder into) throws SQLException {
    for (CatalogBuilder.Row row : select(into, "TABLE_SCHEMA, TABLE_NAME", "TABLES", "TABLE")) {
      into.table(row.get(0), row.get(1));
    }
    for (CatalogBuilder.Row row :
        select(into, "TABLE_SCHEMA, TABLE_NAME, VIEW_DEFINITION", "VIEWS", "TABLE")) {
      into.view(row.get(0), row.get(1), Step.running(Step.Kind.QUERY, row.orNull(2)));
    }
    for (CatalogBuilder.Row row :
        select(into, "SYNONYM_SCHEMA, SYNONYM_NAME, SYNONYM_FOR", "SYNONYMS", "SYNONYM")) {
      into.view(row.get(0), row.get(1), Step.on(Step.Kind.READ_TABLE, row.get(2)));
    }
    for (CatalogBuilder.Row row :
        select(into, "EVENT_OBJECT_TABLE, EVENT_MANIPULATION", "TRIGGERS", "TRIGGER")) {
      into.trigger(row.get(0), CatalogBuilder.changesIn(row.get(1)), Step.WRITE_ALL);
      if (row.get(1).contains("SELECT")) {
        into.relation(row.get(0)).onRead.add(Step.WRITE_ALL);
      }
    }
    for (CatalogBuilder.Row row :
        select(into, "ROUTINE_NAME, IS_DETERMINISTIC", "ROUTINES", "ROUTINE")) {
      into.routine(row.get(0), row.get(1).equals("YES") ? Step.READ_ALL : Step.WRITE_ALL);
    }
    readConstraints(into, readColumns(into));
  }

  /** Returns the types that can be a key's, by schema, table and the lower case of the column. */
  private static Map<List<String>, String> readColumns(CatalogBuilder into) throws SQLException {
    Map<List<String>, String> types = new HashMap<>();
    String columns =
        "TABLE_SCHEMA, TABLE_NAME, LOWER(COLUMN_NAME), DATA_TYPE, GENERATION_EXPRESSION, COLUMN_ON_UPDATE, COLUMN_DEFAULT";
    for (CatalogBuilder.Row row : select(into, columns, "COLUMNS", "TABLE")) {
      boolean computed = row.orNull(4) != null || row.orNull(5) != null;
      types.merge(
          List.of(row.get(0), row.get(1), row.get(2)),
          computed ? "" : row.get(3),
          (one, other) -> "");
      IntStream.of(4, 5, 6)
          .filter(i -> row.orNull(i) != null)
          .forEach(i -> into.expression(row.get(1), row.get(i)));
    }
    return types;
  }

  /** H2 is slow to join its own tables. */
  private static void readConstraints(CatalogBuilder into, Map<List<String>, String> types)
      throws SQLException {
    Map<List<String>, CatalogBuilder.Row> constraints = new HashMap<>();
    String name = "CONSTRAINT_SCHEMA, CONSTRAINT_NAME, ";
    for (CatalogBuilder.Row row :
        select(into, name + "TABLE_NAME, CONSTRAINT_TYPE", "TABLE_CONSTRAINTS", "CONSTRAINT")) {
      constraints.put(List.of(row.get(0), row.get(1)), row);
    }
    BiFunction<String, String, CatalogBuilder.Row> constraint =
        (schema, own) -> requireNonNull(constraints.get(List.of(schema, own)));
    for (CatalogBuilder.Row row :
        select(into, name + "TABLE_NAME, LOWER(COLUMN_NAME)", "KEY_COLUMN_USAGE", "CONSTRAINT")) {
      if (constraint.apply(row.get(0), row.get(1)).get(3).equals("PRIMARY KEY")) {
        into.keyColumn(
            row.get(0),
            row.get(2),
            row.get(3),
            types.get(List.of(row.get(0), row.get(2), row.get(3))));
      }
    }
    String actions = "UNIQUE_CONSTRAINT_SCHEMA, UNIQUE_CONSTRAINT_NAME, UPDATE_RULE, DELETE_RULE";
    for (CatalogBuilder.Row row :
        select(into, name + actions, "REFERENTIAL_CONSTRAINTS", "CONSTRAINT")) {
      into.foreignKey(
          constraint.apply(row.get(2), row.get(3)).get(2),
          constraint.apply(row.get(0), row.get(1)).get(2),
          row.get(4),
          row.get(5));
    }
  }

  private static List<CatalogBuilder.Row> select(
      CatalogBuilder into, String columns, String table, String owner) throws SQLException {
    return into.query(
        "SELECT %s FROM INFORMATION_SCHEMA.%s WHERE UPPER(%s_SCHEMA) NOT IN ('INFORMATION_SCHEMA', 'PG_CATALOG')"
            .formatted(columns, table, owner));
  }
}
