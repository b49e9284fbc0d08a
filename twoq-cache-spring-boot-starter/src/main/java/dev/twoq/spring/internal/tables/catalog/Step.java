package dev.twoq.spring.internal.tables.catalog;

import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * Something that the database does by itself when a table is used or a routine is called.
 *
 * @param text SQL or a name, as the kind says
 */
public record Step(Kind kind, String text) {
  static final Step READ_ALL = new Step(Kind.READ_ALL, "");
  static final Step WRITE_ALL = new Step(Kind.WRITE_ALL, "");

  /** What is done. */
  public enum Kind {
    /** A query is run, as for a view. */
    QUERY,
    /** A routine's statements are run. */
    BODY,
    /** The same for a routine that the database does not let write. */
    READING_BODY,
    CALL,
    READ_TABLE,
    /** A table's rows are updated or deleted, as by a cascade. */
    WRITE_TABLE,
    READ_ALL,
    WRITE_ALL
  }

  /** Returns a step for SQL, or one that touches all tables if the user may not see the SQL. */
  static Step running(Kind kind, @Nullable String sql) {
    if (sql == null || sql.isBlank()) {
      return kind == Kind.BODY ? WRITE_ALL : READ_ALL;
    }
    return new Step(kind, sql);
  }

  static Step on(Kind kind, String name) {
    return new Step(kind, name.toLowerCase(Locale.ROOT));
  }
}
