package dev.twoq.spring.internal.tables.catalog;

import static java.util.Objects.requireNonNull;

import dev.twoq.spring.internal.tables.sql.Change;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** All the tables and views of one name, in any schema and any case. */
public final class Relation {
  /** What follows some kinds of write. */
  public record Reaction(Set<Change> changes, Step step) {}

  public final Set<Step> onRead = new LinkedHashSet<>();
  public final Set<Reaction> onWrite = new LinkedHashSet<>();

  /** Whether a write goes through to the tables that it reads. */
  public boolean view;

  /** Whether writes take effect before the commit, as in MyISAM. */
  public boolean writesAtOnce;

  /** Whether a trigger may give an updated row another key. */
  public boolean hasTrigger;

  /** The key columns of each table, by its schema and exact name. A null type is of no use. */
  final Map<List<String>, TreeMap<String, @Nullable KeyType>> keys = new HashMap<>();

  /** Whether something makes a key unfit to tell its rows apart. */
  boolean keyless;

  /**
   * Returns the columns of the primary key in alphabetical order, if all its tables agree on one.
   */
  public Map<String, KeyType> key() {
    Set<TreeMap<String, @Nullable KeyType>> distinct = new HashSet<>(keys.values());
    Map<String, KeyType> key = new TreeMap<>();
    if (keyless || distinct.size() != 1 || distinct.iterator().next().containsValue(null)) {
      return key;
    }
    distinct.iterator().next().forEach((column, type) -> key.put(column, requireNonNull(type)));
    return key;
  }
}
