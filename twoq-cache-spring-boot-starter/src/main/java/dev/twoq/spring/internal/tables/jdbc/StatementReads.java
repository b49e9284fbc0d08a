package dev.twoq.spring.internal.tables.jdbc;

import dev.twoq.spring.internal.load.LoadContext;
import dev.twoq.spring.internal.load.LoadReads;
import dev.twoq.spring.internal.tables.effects.Effects;
import dev.twoq.spring.internal.tables.sessions.SessionReads;
import dev.twoq.spring.internal.tables.sessions.Sessions;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Tells the running load, and the thread's sessions, what a statement has read. */
final class StatementReads {
  /** Once a load or a session has this many tags, a table stands for its further rows. */
  private static final int MAX_TAGS = 40;

  static final LoadReads OTHER_PRODUCT =
      LoadReads.unseen(
          "it used a database other than PostgreSQL, MySQL, MariaDB and H2. Switch track-tables off for this cache");
  static final LoadReads DIRTY =
      LoadReads.unseen(
          "it read at the isolation level READ UNCOMMITTED. Use READ COMMITTED or a stricter level");
  static final LoadReads NOT_UNDERSTOOD =
      LoadReads.unseen(
          "it ran something that may write any table, such as CALL, a routine with dynamic SQL or the driver's own connection. In PostgreSQL, declare a function that only reads as STABLE");

  private StatementReads() {}

  static void note(LoadReads reads) {
    LoadContext load = LoadContext.current();
    if (load != null) {
      load.note(reads);
    }
  }

  /**
   * Reports one execution.
   *
   * @param hasRow tells whether its result is known to have a row
   * @param givesRows false for a write that gives only a count, which is no read of the load's
   */
  static void report(
      Effects effects,
      @Nullable Object[] parameters,
      long asOf,
      BooleanSupplier hasRow,
      boolean givesRows,
      Sessions sessions,
      PendingWrites pending) {
    LoadContext load = givesRows ? LoadContext.current() : null;
    List<SessionReads> open = sessions.readsOfThisThread();
    if (load == null && open.isEmpty()) {
      return;
    }
    boolean found = effects.provesPresence() && hasRow.getAsBoolean();
    for (SessionReads session : open) {
      session.add(effects.readTags(parameters, found, MAX_TAGS - session.tagCount()), asOf);
    }
    List<String> tags =
        load == null ? List.of() : effects.readTags(parameters, found, MAX_TAGS - load.tagCount());
    if (load != null && !tags.isEmpty()) {
      load.read(tags, asOf);
      if (pending.touch(tags) || PendingWrites.touchOnThisThread(tags)) {
        load.note(LoadReads.UNCOMMITTED);
      }
    }
  }
}
