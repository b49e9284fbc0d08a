package dev.twoq.spring.internal.tables.sql;

/**
 * One piece of a statement.
 *
 * @param text for a name, its lower case without quotes; for a string, what is between the quotes;
 *     for a parameter, its number from 1
 * @param source as it was written
 */
record Token(Kind kind, String text, String source) {
  /** Stands before the first token and after the last. */
  static final Token END = new Token(Kind.SYMBOL, ";", ";");

  /** What a token is. */
  enum Kind {
    /** A keyword, or a name without quotes. */
    WORD,
    QUOTED,
    STRING,
    NUMBER,
    PARAMETER,
    SYMBOL
  }

  boolean isName() {
    return kind == Kind.WORD || kind == Kind.QUOTED;
  }

  /** Returns the keyword or symbol that it may be, and otherwise nothing. */
  String word() {
    return kind == Kind.WORD || kind == Kind.SYMBOL ? text : "";
  }
}
