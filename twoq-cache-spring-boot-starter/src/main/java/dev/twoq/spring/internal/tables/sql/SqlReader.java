package dev.twoq.spring.internal.tables.sql;

import java.util.Locale;
import java.util.Objects;
import java.util.Set;

/**
 * Reads statements and routines. It parses no grammar: it collects names for the catalogue to
 * match, which misses no table in syntax that it has never seen.
 */
public final class SqlReader {
  /** A longer text is not understood, so that its tokens do not fill the heap. */
  private static final int MAX_LENGTH = 1 << 22;

  private static final Set<String> DATA =
      Set.of("select", "with", "values", "table", "insert", "update", "delete", "merge", "replace");
  private static final Set<String> HARMLESS =
      Set.of("savepoint", "release", "rollback", "abort", ";");
  private static final Set<String> MAY_COMMIT =
      Set.of(
          "set",
          "reset",
          "show",
          "use",
          "explain",
          "describe",
          "desc",
          "analyze",
          "vacuum",
          "listen",
          "unlisten",
          "notify",
          "discard",
          "deallocate",
          "unlock");
  private static final Set<String> MAY_BEGIN =
      Set.of("begin", "start", "commit", "end", "lock", "xa");
  private static final Set<String> DDL =
      Set.of("create", "alter", "drop", "rename", "do", "runscript");

  /** Inside a routine or another statement, these start something that is not understood. */
  private static final Set<String> OPAQUE =
      Set.of(
          "execute",
          "prepare",
          "prepared",
          "call",
          "truncate",
          "copy",
          "refresh",
          "create",
          "alter",
          "drop",
          "xa");

  private SqlReader() {}

  /** Reads one statement, or several with semicolons between them. */
  public static Sql statement(String text, Dialect dialect) {
    return read(text, dialect, false);
  }

  /** Reads the body of a routine or a trigger. */
  public static Sql body(String text, Dialect dialect) {
    return read(text, dialect, true);
  }

  private static Sql read(String text, Dialect dialect, boolean body) {
    Sql sql = new Sql();
    Tokens tokens = text.length() > MAX_LENGTH ? null : Lexer.split(text, dialect);
    if (tokens == null) {
      sql.traits.add(Sql.Trait.OPAQUE);
      // A dump has DDL in such comments.
      if (text.stripLeading().startsWith("/*")
          || DDL.stream().anyMatch(word -> startsWith(text, word))) {
        sql.traits.add(Sql.Trait.DDL);
      }
      return sql;
    }
    LookupReader.Found found = body ? null : LookupReader.read(tokens, dialect);
    sql.lookup = found == null ? null : found.lookup();
    NameReader.read(tokens, found == null ? -1 : found.position(), sql);
    WriteReader.read(tokens, dialect, sql);
    classify(tokens, dialect, body, sql.traits);
    return sql;
  }

  private static boolean startsWith(String text, String word) {
    return text.stripLeading().regionMatches(true, 0, word, 0, word.length());
  }

  private static void classify(
      Tokens tokens, Dialect dialect, boolean body, Set<Sql.Trait> traits) {
    // The first word of the statement that the position is in; null before there is one.
    String verb = null;
    for (int at = 0; at < tokens.size(); at++) {
      String word = tokens.word(at);
      if (verb == null && !word.equals("(")) {
        verb = word;
        if (!body) {
          classifyVerb(verb, traits);
        }
      }
      boolean data = !body && DATA.contains(Objects.toString(verb, "select"));
      if (!data && OPAQUE.contains(word) && !(word.equals("truncate") && tokens.is(at + 1, "("))) {
        traits.add(Sql.Trait.OPAQUE);
      } else if (!data
          && (word.equals("autocommit")
              || word.equals("chain")
              || tokens.get(at).text().equals("autocommit"))) {
        traits.add(Sql.Trait.MAY_BEGIN);
      } else if (!data && tokens.get(at).text().toLowerCase(Locale.ROOT).endsWith("uncommitted")) {
        traits.add(Sql.Trait.DIRTY_READS);
      } else if (data && dialect == Dialect.POSTGRES && isSelectInto(tokens, at)) {
        traits.addAll(Set.of(Sql.Trait.OPAQUE, Sql.Trait.DDL));
      }
      verb = word.equals(";") ? null : verb;
    }
  }

  private static void classifyVerb(String verb, Set<Sql.Trait> traits) {
    if (MAY_BEGIN.contains(verb)) {
      traits.addAll(Set.of(Sql.Trait.MAY_BEGIN, Sql.Trait.MAY_COMMIT));
    } else if (MAY_COMMIT.contains(verb)) {
      traits.add(Sql.Trait.MAY_COMMIT);
    } else if (DDL.contains(verb)) {
      traits.addAll(Set.of(Sql.Trait.OPAQUE, Sql.Trait.DDL));
    } else if (!DATA.contains(verb) && !HARMLESS.contains(verb)) {
      traits.add(Sql.Trait.OPAQUE);
    }
  }

  private static boolean isSelectInto(Tokens tokens, int at) {
    return tokens.is(at, "into") && !tokens.is(at - 1, "insert") && !tokens.is(at - 1, "merge");
  }
}
