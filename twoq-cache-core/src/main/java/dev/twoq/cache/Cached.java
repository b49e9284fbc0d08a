package dev.twoq.cache;

import org.jspecify.annotations.Nullable;

/**
 * A value found in the cache.
 *
 * @param value the value, which is null if null was cached
 * @param <V> the type of the value
 */
public record Cached<V>(@Nullable V value) {}
