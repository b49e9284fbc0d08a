package dev.twoq.spring.internal.transaction;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a transaction can evict from: a cache by its keys, or some managers by their tags. */
public interface ChangeTarget {
  /**
   * Evicts on every instance, and tells whether anything was there.
   *
   * @param async whether the thread must not wait for a second level
   */
  boolean evictNow(List<Object> ids, boolean async);

  /** The same for all entries of a namespace, which is null if there are no namespaces. */
  boolean clearNow(@Nullable String namespace, boolean async);

  /** Records that a committed change has outdated these. */
  void recordChange(List<Object> ids);

  void recordClear(@Nullable String namespace);

  default @Nullable String namespaceOf(Object id) {
    return null;
  }

  /**
   * Hears that the number of open transactions which have changed it has gone up or down by one.
   */
  default void countWriters(int change) {}

  /** Tells whether an id names one entry, and not any number as a tag does. */
  default boolean evictsByKey() {
    return false;
  }

  /** Removes these ids and namespaces from this instance, ahead of their eviction everywhere. */
  default void dropLocally(List<Object> ids, List<@Nullable String> namespaces) {}
}
