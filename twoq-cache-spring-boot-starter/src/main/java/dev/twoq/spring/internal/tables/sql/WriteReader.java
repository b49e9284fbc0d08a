package dev.twoq.spring.internal.tables.sql;

import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Finds the targets of the writes anywhere in a text. If in doubt, every named table is one. */
final class WriteReader {
  private static final Set<String> MODIFIERS =
      Set.of("low_priority", "high_priority", "delayed", "quick", "ignore", "only");

  private final Tokens tokens;
  private final Dialect dialect;
  private final Sql sql;
  private @Nullable String lastInsert;

  private WriteReader(Tokens tokens, Dialect dialect, Sql sql) {
    this.tokens = tokens;
    this.dialect = dialect;
    this.sql = sql;
  }

  static void read(Tokens tokens, Dialect dialect, Sql sql) {
    WriteReader reader = new WriteReader(tokens, dialect, sql);
    for (int at = 0; at < tokens.size(); at++) {
      reader.readAt(at);
    }
  }

  private void readAt(int at) {
    // A bracket after one of these words makes it a function, or a branch of a MERGE.
    boolean statement = !tokens.is(at + 1, "(");
    switch (tokens.word(at)) {
      case "insert" -> {
        if (statement) {
          lastInsert = into(at, Set.of(Change.INSERT));
        }
      }
      case "replace", "merge" -> {
        if (tokens.is(at + 1, "into")
            || (statement && dialect == Dialect.MYSQL && tokens.is(at, "replace"))) {
          lastInsert = into(at, Change.ALL);
        }
      }
      case "update" -> update(at);
      case "delete" -> delete(at);
      default -> {}
    }
  }

  private int skipModifiers(int from) {
    int at = from;
    while (at < from + 3 && MODIFIERS.contains(tokens.word(at))) {
      at++;
    }
    return at;
  }

  private @Nullable String into(int at, Set<Change> changes) {
    int into = skipModifiers(at + 1);
    return add(tokens.is(into, "into") ? tokens.lastOfPath(skipModifiers(into + 1)) : -1, changes);
  }

  private void update(int at) {
    boolean upsert =
        tokens.is(at + 1, "set") || (tokens.is(at - 1, "key") && tokens.is(at - 2, "duplicate"));
    if (upsert && lastInsert != null) {
      add(lastInsert, Set.of(Change.UPDATE));
    } else if (upsert) {
      sql.traits.add(Sql.Trait.WRITES_ANY_NAMED);
    } else if (!isLockingClause(at)) {
      int table = tokens.lastOfPath(skipModifiers(at + 1));
      int set = table + (tokens.is(table + 1, "set") ? 1 : tokens.is(table + 1, "as") ? 3 : 2);
      add(tokens.is(set, "set") ? table : -1, Set.of(Change.UPDATE));
    }
  }

  /** MariaDB's {@code SET STATEMENT ... FOR UPDATE t SET} is none. */
  private boolean isLockingClause(int at) {
    return (tokens.is(at - 1, "for") && !tokens.is(0, "set"))
        || (tokens.is(at - 1, "key") && tokens.is(at - 2, "no"));
  }

  private void delete(int at) {
    int from = skipModifiers(at + 1);
    int table = tokens.is(from, "from") ? tokens.lastOfPath(skipModifiers(from + 1)) : -1;
    boolean several =
        tokens.is(table + 1, ",") || (dialect == Dialect.MYSQL && tokens.is(table + 1, "using"));
    add(several ? -1 : table, Set.of(Change.DELETE));
  }

  /** Takes the position of the target's name, or -1 if that is not clear. */
  private @Nullable String add(int position, Set<Change> changes) {
    if (position < 0) {
      sql.traits.add(Sql.Trait.WRITES_ANY_NAMED);
      return null;
    }
    String table = tokens.get(position).text();
    add(table, changes);
    return table;
  }

  private void add(String table, Set<Change> changes) {
    sql.targets.computeIfAbsent(table, first -> new HashSet<>()).addAll(changes);
  }
}
