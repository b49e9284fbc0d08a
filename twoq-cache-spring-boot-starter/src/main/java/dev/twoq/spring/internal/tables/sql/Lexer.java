package dev.twoq.spring.internal.tables.sql;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Splits a statement into tokens as its database would, and drops the comments. */
final class Lexer {
  private static final int MAX_DOLLAR_TAG = 64;

  private final String sql;
  private final Dialect dialect;
  private final List<Token> tokens = new ArrayList<>();
  private int parameters;

  /** Whether the string that comes next is one of PostgreSQL's with backslash escapes. */
  private boolean escapes;

  private Lexer(String sql, Dialect dialect) {
    this.sql = sql;
    this.dialect = dialect;
  }

  /**
   * Returns null if a string or comment has no end, if the server's settings decide where it ends,
   * or if a comment is one that MySQL runs.
   */
  static @Nullable Tokens split(String sql, Dialect dialect) {
    Lexer lexer = new Lexer(sql, dialect);
    int at = 0;
    while (at >= 0 && at < sql.length()) {
      at = lexer.read(at);
    }
    return at < 0 ? null : new Tokens(lexer.tokens);
  }

  /** Each of these returns the position after what it has read, or -1. */
  private int read(int at) {
    char first = sql.charAt(at);
    if (first <= ' ' || (dialect == Dialect.H2 && Character.isSpaceChar(first))) {
      return at + 1;
    } else if (startsLineComment(at)) {
      return endOfLine(at);
    } else if (sql.startsWith("/*", at)) {
      return blockComment(at);
    } else if (first == '\'') {
      return quoted(at, Token.Kind.STRING, escapes || dialect == Dialect.MYSQL);
    }
    escapes = false;
    if (first == '"' || (first == '`' && dialect != Dialect.POSTGRES)) {
      return quoted(at, Token.Kind.QUOTED, first == '"' && dialect == Dialect.MYSQL);
    } else if (first == '$' && dialect != Dialect.MYSQL) {
      return dollarQuoted(at);
    } else if (isWordPart(first)) {
      return word(at);
    } else if (sql.startsWith("??", at) && dialect == Dialect.POSTGRES) {
      return add(Token.Kind.SYMBOL, "??", at, at + 2);
    } else if (first == '?') {
      return add(Token.Kind.PARAMETER, Integer.toString(++parameters), at, at + 1);
    }
    return add(Token.Kind.SYMBOL, String.valueOf(first), at, at + 1);
  }

  private int add(Token.Kind kind, String text, int from, int to) {
    tokens.add(
        new Token(
            kind,
            text,
            kind == Token.Kind.WORD || kind == Token.Kind.QUOTED ? sql.substring(from, to) : text));
    return to;
  }

  private char charAt(int at) {
    return at < sql.length() ? sql.charAt(at) : '\0';
  }

  private boolean isWordPart(char each) {
    return Character.isLetterOrDigit(each)
        || each == '_'
        || each == '$'
        || (each > 127 && !(dialect == Dialect.H2 && Character.isSpaceChar(each)));
  }

  private boolean startsLineComment(int at) {
    if (sql.startsWith("--", at)) {
      return dialect != Dialect.MYSQL || charAt(at + 2) <= ' ';
    }
    return dialect == Dialect.MYSQL
        ? sql.charAt(at) == '#'
        : dialect == Dialect.H2 && sql.startsWith("//", at);
  }

  private int endOfLine(int from) {
    int at = from;
    while (at < sql.length()
        && sql.charAt(at) != '\n'
        && (sql.charAt(at) != '\r' || dialect == Dialect.MYSQL)) {
      at++;
    }
    return at;
  }

  private int blockComment(int from) {
    boolean nests = dialect != Dialect.MYSQL;
    if (!nests && (sql.startsWith("/*!", from) || sql.startsWith("/*M!", from))) {
      return -1;
    }
    int depth = 1;
    int at = from + 2;
    while (depth > 0 && at < sql.length()) {
      int change = sql.startsWith("*/", at) ? -1 : nests && sql.startsWith("/*", at) ? 1 : 0;
      depth += change;
      at += change == 0 ? 1 : 2;
    }
    return depth == 0 ? at : -1;
  }

  private int quoted(int from, Token.Kind kind, boolean backslashes) {
    char quote = sql.charAt(from);
    int at = from + 1;
    while (at < sql.length() && (sql.charAt(at) != quote || charAt(at + 1) == quote)) {
      boolean escape = backslashes && sql.charAt(at) == '\\';
      if (escape && dialect == Dialect.MYSQL && charAt(at + 1) == quote) {
        // NO_BACKSLASH_ESCAPES would end the string here.
        return -1;
      }
      at += escape || sql.charAt(at) == quote ? 2 : 1;
    }
    if (at >= sql.length()) {
      return -1;
    }
    String inside = sql.substring(from + 1, at);
    return add(
        kind,
        kind == Token.Kind.STRING
            ? inside
            : inside.replace("" + quote + quote, "" + quote).toLowerCase(Locale.ROOT),
        from,
        at + 1);
  }

  private int dollarQuoted(int from) {
    int end = from + 1;
    while (end - from < MAX_DOLLAR_TAG && charAt(end) != '$' && isWordPart(charAt(end))) {
      end++;
    }
    if (charAt(end) != '$' || Character.isDigit(charAt(from + 1))) {
      return end - from < MAX_DOLLAR_TAG ? add(Token.Kind.SYMBOL, "$", from, from + 1) : -1;
    }
    String tag = sql.substring(from, end + 1);
    int closing = sql.indexOf(tag, end + 1);
    return closing < 0
        ? -1
        : add(Token.Kind.STRING, sql.substring(end + 1, closing), from, closing + tag.length());
  }

  private int word(int from) {
    int at = from;
    boolean digits = true;
    for (; at < sql.length() && isWordPart(sql.charAt(at)); at++) {
      digits &= sql.charAt(at) >= '0' && sql.charAt(at) <= '9';
    }
    String text = sql.substring(from, at).toLowerCase(Locale.ROOT);
    escapes = dialect == Dialect.POSTGRES && text.equals("e") && charAt(at) == '\'';
    return add(digits ? Token.Kind.NUMBER : Token.Kind.WORD, text, from, at);
  }
}
