package dev.twoq.spring.internal.tables.sql;

import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The equalities that every row must meet which a statement takes from one table.
 *
 * @param assigned the names in an update's {@code SET}
 * @param provesPresence whether a query has no result unless there is such a row, as it would have
 *     with {@code count(*)}
 */
public record RowLookup(
    String table, List<Condition> conditions, Set<String> assigned, boolean provesPresence) {

  /** A parameter, by its number from 1, or else a literal; either may have a cast. */
  public record Operand(int parameter, @Nullable Object literal, boolean cast) {}

  /** Some columns, and the values that they may have together. */
  public record Condition(List<String> columns, List<List<Operand>> rows) {}

  /** Returns the values that these columns may have together, or none if that is open. */
  public List<List<Operand>> valuesOf(List<String> key) {
    for (Condition each : conditions) {
      if (each.columns.containsAll(key)) {
        return each.rows.stream()
            .map(row -> key.stream().map(column -> row.get(each.columns.indexOf(column))).toList())
            .toList();
      }
    }
    List<Operand> row =
        key.stream()
            .flatMap(
                column ->
                    conditions.stream()
                        .filter(each -> each.rows.size() == 1 && each.columns.contains(column))
                        .map(each -> each.rows.get(0).get(each.columns.indexOf(column)))
                        .limit(1))
            .toList();
    return row.size() == key.size() ? List.of(row) : List.of();
  }
}
