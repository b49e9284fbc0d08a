package dev.twoq.spring.internal.tables.jdbc;

import java.util.Collection;

/** Where the tags of writes go. */
public interface Evictions {
  /** Evicts, here and in a cluster, for writes that have been committed. */
  void committed(Collection<String> tags);

  /** Evicts now, and again when the thread's transaction commits. */
  void inTransaction(Collection<String> tags);
}
