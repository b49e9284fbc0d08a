package dev.twoq.spring.internal.tables.jdbc;

import java.sql.SQLException;
import org.jspecify.annotations.Nullable;

/**
 * Marks the starter's own use of a database, so that it evicts nothing. A watched source may lie
 * behind any number of others, and only the thread reaches them all.
 */
public final class Unwatched {
  private static final ThreadLocal<@Nullable Boolean> CURRENT = new ThreadLocal<>();

  /** Code that uses a database. */
  public interface Use<R> {
    R run() throws SQLException;
  }

  private Unwatched() {}

  /** The connections that it gets stay unwatched afterwards. */
  public static <R> R run(Use<R> use) throws SQLException {
    Boolean before = CURRENT.get();
    CURRENT.set(true);
    try {
      return use.run();
    } finally {
      CURRENT.set(before);
    }
  }

  static boolean isCurrent() {
    return CURRENT.get() != null;
  }
}
