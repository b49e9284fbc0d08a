package dev.twoq.cache.internal.seam;

import java.util.List;

/** The names by which an entry can be removed along with others. */
public interface Tags {
  /** Returns each name once. */
  List<String> names();

  /**
   * Tells whether one of them has been evicted since the value was read from its source; the value
   * is then not stored. It is asked under the lock, so it must only read fields. Whoever evicts a
   * tag makes this true first, and then calls {@link Engine#removeTagged}.
   */
  boolean isOutdated();
}
