package dev.twoq.spring.internal.tables.effects;

import dev.twoq.spring.internal.tables.catalog.Catalog;
import dev.twoq.spring.internal.tables.catalog.KeyType;
import dev.twoq.spring.internal.tables.catalog.Relation;
import dev.twoq.spring.internal.tables.sql.RowLookup;
import dev.twoq.spring.internal.tables.sql.Sql;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The rows that a statement names by their primary key. */
final class KeyedRows {
  final String table;
  final boolean provesPresence;

  /** Whether it may give a row another key. */
  final boolean mayChangeKey;

  private final List<KeyType> types;
  private final List<List<RowLookup.Operand>> rows;

  private KeyedRows(RowLookup lookup, Relation relation, Map<String, KeyType> key) {
    table = lookup.table();
    types = List.copyOf(key.values());
    rows = key.isEmpty() ? List.of() : lookup.valuesOf(List.copyOf(key.keySet()));
    provesPresence = lookup.provesPresence() && rows.size() == 1;
    mayChangeKey = relation.hasTrigger || !Collections.disjoint(lookup.assigned(), key.keySet());
  }

  /** Returns null unless the statement gives a value for each column of its table's key. */
  static @Nullable KeyedRows of(Sql sql, Catalog catalog) {
    RowLookup lookup = sql.lookup;
    Relation relation = lookup == null ? null : catalog.relation(lookup.table());
    KeyedRows rows =
        lookup == null || relation == null ? null : new KeyedRows(lookup, relation, relation.key());
    return rows == null || rows.rows.isEmpty() ? null : rows;
  }

  int count() {
    return rows.size();
  }

  /**
   * Adds each row's tag, and tells whether all the values could be used.
   *
   * @param parameters by their numbers, with null for one that is not known
   */
  boolean addTags(@Nullable Object[] parameters, Collection<String> into) {
    for (List<RowLookup.Operand> row : rows) {
      String key = "";
      for (int i = 0; i < types.size(); i++) {
        String part = textOf(row.get(i), types.get(i), parameters);
        if (part == null) {
          return false;
        }
        key = i == 0 ? part : key + "," + part;
      }
      into.add(TableTags.row(table, key));
    }
    return true;
  }

  private static @Nullable String textOf(
      RowLookup.Operand operand, KeyType type, @Nullable Object[] parameters) {
    int number = operand.parameter();
    Object value =
        number == 0 ? operand.literal() : number < parameters.length ? parameters[number] : null;
    return operand.cast() && type == KeyType.TEXT ? null : type.textOf(value);
  }
}
