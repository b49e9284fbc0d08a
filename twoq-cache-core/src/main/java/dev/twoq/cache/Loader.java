package dev.twoq.cache;

import org.jspecify.annotations.Nullable;

/**
 * Fetches what the cache does not hold.
 *
 * @param <K> what is asked for
 * @param <V> what is fetched
 */
@FunctionalInterface
public interface Loader<K, V> {
  /** Returns the value for the key, or null if there is none. */
  @Nullable V load(K key) throws Exception;
}
