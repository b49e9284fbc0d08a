package dev.twoq.spring.internal.tables.sql;

import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What a statement, or the body of a view or routine, names. All names are in lower case and lack
 * their schemas. Only {@code SqlReader} changes it.
 */
public final class Sql {
  /** What a statement does beyond reading and writing the tables that it names. */
  public enum Trait {
    /** It is not understood, and may read and write anything. */
    OPAQUE,
    /** It may change the catalogue. */
    DDL,
    /** It may commit the writes before it. */
    MAY_COMMIT,
    /** It may begin a transaction that the driver does not know of. */
    MAY_BEGIN,
    /** It may let the connection read other transactions' uncommitted rows. */
    DIRTY_READS,
    /** It writes, and any of the tables that it names may be the target. */
    WRITES_ANY_NAMED
  }

  /** A name after a dot. It is a table if what comes before the dot is a schema. */
  public record Qualified(String qualifier, String name) {}

  public final Set<Trait> traits = EnumSet.noneOf(Trait.class);

  /** Every name that may be a table's. It leaves out the table of {@link #lookup}. */
  public final Set<String> words = new HashSet<>();

  public final Set<Qualified> qualified = new HashSet<>();

  /** The words that stand where only a table can. */
  public final Set<String> tables = new HashSet<>();

  /** The names before a bracket, which may be routines. */
  public final Set<String> calls = new HashSet<>();

  /** The tables that it writes. */
  public final Map<String, Set<Change>> targets = new HashMap<>();

  /** Null unless it is confined to the rows of its first table that have certain values. */
  public @Nullable RowLookup lookup;

  public boolean has(Trait trait) {
    return traits.contains(trait);
  }
}
