package dev.twoq.spring.internal.tables.sql;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.Set;

/**
 * Collects every name that may be a table or a routine. It also follows the {@code FROM} clauses,
 * but only so that a table which the catalogue lacks is noticed.
 */
final class NameReader {
  private static final Set<String> QUERIES = Set.of("select", "perform", "update", "delete");
  private static final Set<String> AFTER_FROM =
      Set.of(
          "where",
          "group",
          "order",
          "having",
          "limit",
          "offset",
          "fetch",
          "for",
          "window",
          "qualify",
          "union",
          "intersect",
          "except",
          "minus",
          "returning",
          "set",
          "into",
          "values",
          "with",
          "loop",
          "do");

  /** How far a statement, or what is inside one pair of brackets, has come. */
  private enum Clause {
    /** In {@code extract(year from born)}, the word from starts no clause. */
    NONE,
    QUERY,
    FROM
  }

  private final Tokens tokens;
  private final Sql sql;
  private final Deque<Clause> outer = new ArrayDeque<>();
  private final Set<String> declared = new HashSet<>();
  private Clause clause = Clause.NONE;
  private boolean expectsTable;

  private NameReader(Tokens tokens, Sql sql) {
    this.tokens = tokens;
    this.sql = sql;
  }

  /** Takes the position of one name to leave out, or -1. */
  static void read(Tokens tokens, int leftOut, Sql sql) {
    NameReader reader = new NameReader(tokens, sql);
    for (int at = 0; at < tokens.size(); at++) {
      boolean expected = reader.expectsTable;
      boolean keyword = reader.follow(at);
      if (tokens.get(at).isName() && !tokens.is(at + 1, ".") && at != leftOut) {
        reader.add(at, expected && !keyword);
      }
    }
    sql.tables.removeAll(reader.declared);
  }

  /** Tells whether the token is one that shapes a clause. */
  private boolean follow(int at) {
    String word = tokens.word(at);
    boolean expected = expectsTable;
    expectsTable = false;
    if (word.equals("(")) {
      outer.push(clause);
      clause = expected ? Clause.FROM : Clause.NONE;
      expectsTable = expected;
    } else if (word.equals(")") || word.equals(";")) {
      clause = outer.isEmpty() ? Clause.NONE : outer.pop();
    } else if (QUERIES.contains(word)) {
      clause = Clause.QUERY;
    } else if (word.equals("from") && clause == Clause.QUERY && !tokens.is(at - 1, "distinct")) {
      clause = Clause.FROM;
      expectsTable = true;
    } else if (AFTER_FROM.contains(word)) {
      clause = clause == Clause.FROM ? Clause.QUERY : clause;
    } else if (word.equals("join")
        || word.equals("table")
        || (word.equals(",") && clause == Clause.FROM)) {
      expectsTable = true;
    } else if (word.equals("only")
        || word.equals("lateral")
        || word.equals(".")
        || tokens.is(at + 1, ".")) {
      expectsTable = expected;
    } else {
      return false;
    }
    return true;
  }

  private void add(int at, boolean isTable) {
    String name = tokens.get(at).text();
    if (isCommonTableExpression(at)) {
      declared.add(name);
    } else if (tokens.is(at + 1, "(")) {
      sql.calls.add(name);
    } else if (isTable) {
      sql.tables.add(name);
      sql.words.add(name);
    } else if (tokens.is(at - 1, ".")) {
      sql.qualified.add(new Sql.Qualified(tokens.get(at - 2).text(), name));
    } else if (!tokens.is(at - 1, "as") && !tokens.is(at + 1, "by")) {
      sql.words.add(name);
    }
  }

  private boolean isCommonTableExpression(int at) {
    int as = tokens.is(at + 1, "(") ? tokens.next(at + 1) : at + 1;
    return tokens.is(as, "as")
        && clause != Clause.FROM
        && (tokens.is(as + 1, "(") || tokens.is(as + 1, "materialized") || tokens.is(as + 1, "not"))
        && (tokens.is(at - 1, "with") || tokens.is(at - 1, "recursive") || tokens.is(at - 1, ","));
  }
}
