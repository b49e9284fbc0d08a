package dev.twoq.cache;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Gives each entry its own lifetime, as in {@code (key, token) -> token.timeLeft()}. It runs once
 * for each write, outside every lock, and is not asked about cached nulls.
 *
 * @param <K> the type of keys
 * @param <V> the type of values
 */
@FunctionalInterface
public interface Expiry<K, V> {
  /**
   * Returns how long the entry lives after this write, or null to use the cache's {@code ttl}. With
   * zero or less it has expired already.
   */
  @Nullable Duration lifetime(K key, V value);
}
