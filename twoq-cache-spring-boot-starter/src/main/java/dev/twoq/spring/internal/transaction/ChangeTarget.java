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

  /** Records that a committed change has outdated these, or all for null. */
  void recordChange(@Nullable List<Object> ids);

  default @Nullable String namespaceOf(Object id) {
    return null;
  }

  /**
   * Hears that the number of open transactions which have changed it has gone up or down by one.
   */
  default void countWriters(int change) {}
}
