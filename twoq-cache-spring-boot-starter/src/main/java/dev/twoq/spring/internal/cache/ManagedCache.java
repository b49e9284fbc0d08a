package dev.twoq.spring.internal.cache;

import dev.twoq.cache.TwoQCache;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache;

/**
 * One cache of a manager.
 *
 * @param cache what applications get from the manager
 * @param core null if the cache is switched off
 */
public record ManagedCache(Cache cache, @Nullable TwoQCache<Object, Object> core) {}
