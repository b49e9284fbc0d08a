package dev.twoq.spring.internal.remote;

import dev.twoq.cache.internal.seam.Miss;
import dev.twoq.spring.internal.keys.KeyName;
import dev.twoq.spring.internal.tags.EntryTags;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache;

/**
 * Applies changes to a cache's entries, wherever they are held. A cluster wraps the local writer.
 * An id is a key with its namespace; {@code async} says that the thread must not wait for a second
 * level.
 */
public interface CacheWriter {
  /**
   * Stores a value that has been written to the source.
   *
   * @param claim a miss that was opened before the value was known to be current, if any
   * @return false if another write has cancelled that claim; no value is then left on this instance
   */
  boolean put(
      Object id,
      @Nullable Object value,
      @Nullable EntryTags tags,
      @Nullable Miss<Object> claim,
      boolean async);

  /** Returns the value that is there, if any. The supplier reads it from any level. */
  Cache.@Nullable ValueWrapper putIfAbsent(
      Object id, @Nullable Object value, Supplier<Cache.@Nullable ValueWrapper> lookUp);

  /**
   * Hears that a put has been committed. Since the put, other instances may have loaded the old
   * row.
   */
  default void confirm(Object id, @Nullable Object value) {}

  /** Tells whether any of them was there. */
  boolean evict(List<Object> ids, boolean async);

  /** Evicts the keys that have this name, wherever they are held. */
  void evictNamed(@Nullable String namespace, KeyName name);

  /** Hears that the ttl has become shorter. */
  default void ttlShortened() {}

  /** Tells whether anything was there. The namespace is null in a cache that has none. */
  boolean clear(@Nullable String namespace, boolean async);

  /** Hears of a key that the cache may come to hold, so that another instance can name it. */
  default void learnKey(Object key) {}
}
