package dev.twoq.spring.internal.tables.sql;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Finds the equalities among the parts of a {@code WHERE} that are joined by {@code AND}. */
final class Conditions {
  /** A longer list, or a wider key, counts as the whole table. */
  private static final int MAX_ITEMS = 32;

  private static final int MAX_DEPTH = 4;
  private static final int MAX_DIGITS = 18;

  /** Beside these, an {@code AND} may not mean that both its sides hold for each row. */
  private static final Set<String> UNSAFE =
      Set.of(
          "or", "xor", "|", "between", "case", "@", "[", "{", "select", "with", "values", "table");

  /** The casts that change no value that can be a key. */
  private static final Set<String> CASTS = Set.of("bigint", "int", "integer", "uuid");

  private final Tokens tokens;
  private final Token alias;
  private final boolean alone;
  private final Dialect dialect;
  private final List<RowLookup.Condition> found = new ArrayList<>();
  private int at;

  /**
   * Takes the name that the table goes by.
   *
   * @param alone whether it is the only one, so that a column needs no qualifier
   */
  Conditions(Tokens tokens, Token alias, boolean alone, Dialect dialect) {
    this.tokens = tokens;
    this.alias = alias;
    this.alone = alone;
    this.dialect = dialect;
  }

  /** Takes the range of the clause. What follows is checked too, in case it ends later. */
  List<RowLookup.Condition> between(int from, int to) {
    if (tokens.find(UNSAFE, to, tokens.size()) == tokens.size()) {
      readConjunction(from, to, 0);
    }
    return found;
  }

  private void readConjunction(int from, int to, int depth) {
    if (depth > MAX_DEPTH || tokens.find(UNSAFE, from, to) < to) {
      return;
    }
    for (int start = from; start < to && found.size() < MAX_ITEMS; ) {
      int end = tokens.find(Set.of("and"), start, to);
      if (tokens.is(start, "(") && tokens.next(start) == end) {
        readConjunction(start + 1, end - 1, depth + 1);
      } else {
        at = start;
        RowLookup.Condition condition = equality();
        if (condition != null && at == end) {
          found.add(condition);
        }
      }
      start = end + 1;
    }
  }

  /** Each of these reads on from the position, and returns null if something else is there. */
  private RowLookup.@Nullable Condition equality() {
    List<String> columns = oneOrMany(this::column);
    List<List<RowLookup.Operand>> rows = null;
    if (columns != null && take("=")) {
      List<RowLookup.Operand> row = oneOrMany(this::operand);
      rows = row == null ? null : List.of(row);
    } else if (columns != null && take("in") && tokens.is(at, "(")) {
      rows = oneOrMany(() -> oneOrMany(this::operand));
    }
    return columns != null
            && rows != null
            && rows.stream().allMatch(row -> row.size() == columns.size())
        ? new RowLookup.Condition(columns, rows)
        : null;
  }

  private <T> @Nullable List<T> oneOrMany(Supplier<@Nullable T> reader) {
    boolean many = take("(");
    List<T> items = new ArrayList<>();
    do {
      T item = reader.get();
      if (item == null || items.size() == MAX_ITEMS) {
        return null;
      }
      items.add(item);
    } while (many && take(","));
    return !many || take(")") ? items : null;
  }

  private @Nullable String column() {
    int last = tokens.lastOfPath(at);
    boolean ofTable = last == at ? alone : tokens.get(last - 2).source().equals(alias.source());
    // In MySQL double quotes make a string, as a rule.
    if (last < 0
        || !ofTable
        || (dialect == Dialect.MYSQL && tokens.get(last).source().startsWith("\""))) {
      return null;
    }
    at = last + 1;
    return tokens.get(last).text();
  }

  private RowLookup.@Nullable Operand operand() {
    boolean cast = tokens.is(at, "cast") && tokens.is(at + 1, "(");
    at += cast ? 2 : 0;
    Token value = tokens.get(at++);
    boolean colons = !cast && tokens.is(at, ":");
    boolean whole =
        cast
            ? take("as") && CASTS.contains(tokens.word(at++)) && take(")")
            : !take(":") || (take(":") && CASTS.contains(tokens.word(at++)));
    String text = value.text();
    return switch (whole ? value.kind() : Token.Kind.SYMBOL) {
      case PARAMETER -> new RowLookup.Operand(Integer.parseInt(text), null, cast || colons);
      case NUMBER ->
          text.length() > MAX_DIGITS
              ? null
              : new RowLookup.Operand(0, Long.valueOf(text), cast || colons);
      case STRING -> text.contains("\\") ? null : new RowLookup.Operand(0, text, cast || colons);
      default -> null;
    };
  }

  private boolean take(String word) {
    boolean there = tokens.is(at, word);
    at += there ? 1 : 0;
    return there;
  }
}
