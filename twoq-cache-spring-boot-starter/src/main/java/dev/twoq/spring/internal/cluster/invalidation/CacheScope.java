package dev.twoq.spring.internal.cluster.invalidation;

import org.jspecify.annotations.Nullable;

/**
 * The entries of one cache under one key prefix.
 *
 * @param prefix null if the cache's prefix does not vary; in a message, for all its prefixes
 */
public record CacheScope(String cache, @Nullable String prefix) {}
