package dev.twoq.spring.internal.tables.sql;

import java.util.Set;

/** The ways to write a table's rows. */
public enum Change {
  INSERT,
  UPDATE,
  DELETE;

  public static final Set<Change> ALL = Set.of(values());
}
