package dev.twoq.cache.internal.engine;

import dev.twoq.cache.TwoQCache;
import org.jspecify.annotations.Nullable;

/** What a cache would do with a value. The starter's second level asks, to treat its copy alike. */
public interface StorageRules<K, V> {
  boolean accepts(@Nullable V value);

  /** Returns the nanoseconds that the value would live, or {@code Long.MAX_VALUE} for no limit. */
  long lifetime(K key, @Nullable V value);

  /** Tells whether the cache reads a clock, without which it ignores a {@link ShortLived} limit. */
  boolean hasClock();

  static <K, V> StorageRules<K, V> of(TwoQCache<K, V> cache) {
    return ((ConcurrentCache<K, V>) cache).preparer;
  }
}
