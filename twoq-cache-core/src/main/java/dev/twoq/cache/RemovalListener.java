package dev.twoq.cache;

import org.jspecify.annotations.Nullable;

/**
 * Is called once for each value that leaves the cache. It runs on the thread that caused the
 * removal, outside every lock, and may use the cache. What it throws is logged and dropped.
 *
 * @param <K> the type of keys
 * @param <V> the type of values
 */
@FunctionalInterface
public interface RemovalListener<K, V> {
  /** Receives the entry that left; the value is null if null was cached. */
  void onRemoval(K key, @Nullable V value, RemovalCause cause);
}
