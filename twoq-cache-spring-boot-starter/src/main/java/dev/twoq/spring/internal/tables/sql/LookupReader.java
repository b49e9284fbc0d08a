package dev.twoq.spring.internal.tables.sql;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Recognises a single query, update or delete whose {@code WHERE} picks rows of its first table by
 * their values. It accepts only the shapes that it is sure of.
 */
final class LookupReader {
  /** A look-up, and the position of its table's name. */
  record Found(RowLookup lookup, int position) {}

  private static final Set<String> NOT_SINGLE =
      Set.of(";", "union", "intersect", "except", "minus");
  private static final Set<String> AFTER_TABLE =
      Set.of("where", "set", ",", "join", "left", "right", "inner", "cross", "full", "natural");
  private static final Set<String> AFTER_WHERE =
      Set.of("group", "having", "order", "limit", "offset", "fetch", "for", "lock", "returning");
  private static final Set<String> MAY_AGGREGATE = Set.of("(", "group", "having");

  private LookupReader() {}

  static @Nullable Found read(Tokens tokens, Dialect dialect) {
    int end = tokens.is(tokens.size() - 1, ";") ? tokens.size() - 1 : tokens.size();
    int start = startOfTable(tokens, end);
    int table = tokens.lastOfPath(start);
    if (table < 0 || tokens.find(NOT_SINGLE, 0, end) < end) {
      return null;
    }
    int alias =
        tokens.is(table + 1, "as")
            ? table + 2
            : AFTER_TABLE.contains(tokens.word(table + 1)) ? table : table + 1;
    int where = tokens.find(Set.of("where"), alias, end);
    boolean updates = tokens.is(0, "update");
    boolean wellFormed =
        tokens.is(0, "select")
            ? AFTER_TABLE.contains(tokens.word(alias + 1))
            : tokens.is(alias + 1, updates ? "set" : "where");
    if (!wellFormed || !tokens.get(alias).isName() || where == end) {
      return null;
    }
    boolean alone =
        updates ? tokens.find(Set.of("from"), alias, where) == where : where == alias + 1;
    int rest = tokens.find(AFTER_WHERE, where, end);
    List<RowLookup.Condition> conditions =
        new Conditions(tokens, tokens.get(alias), alone, dialect).between(where + 1, rest);
    Set<String> assigned = new HashSet<>();
    for (int i = alias + 1; updates && i < where; i++) {
      assigned.add(tokens.get(i).text());
    }
    boolean provesPresence =
        tokens.is(0, "select")
            && tokens.find(MAY_AGGREGATE, 0, start) == start
            && tokens.find(MAY_AGGREGATE, rest, end) == end;
    return conditions.isEmpty()
        ? null
        : new Found(
            new RowLookup(tokens.get(table).text(), conditions, assigned, provesPresence), table);
  }

  private static int startOfTable(Tokens tokens, int end) {
    int from = tokens.find(Set.of("from"), 0, end);
    return switch (tokens.word(0)) {
      case "select" -> tokens.is(from - 1, "distinct") ? end : from + 1;
      case "update" -> 1;
      case "delete" -> from == 1 ? 2 : end;
      default -> end;
    };
  }
}
