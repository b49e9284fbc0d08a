package dev.twoq.spring.internal.cache;

import dev.twoq.cache.TwoQCache;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache;

/**
 * One cache, as the different parts of the starter see it.
 *
 * @param cache what applications get
 * @param filling the same cache for a blocking {@code @Cacheable} method, whose put follows a miss
 * @param fillingAsync the same for a method that returns a future or a publisher
 * @param core null if the cache is switched off
 */
public record ManagedCache(
    Cache cache, Cache filling, Cache fillingAsync, @Nullable TwoQCache<Object, Object> core) {

  static ManagedCache local(String name, TwoQCache<Object, Object> core) {
    Cache cache = new LocalCache(name, core);
    return new ManagedCache(cache, cache, cache, core);
  }

  static ManagedCache disabled(String name) {
    Cache cache = new org.springframework.cache.support.NoOpCache(name);
    return new ManagedCache(cache, cache, cache, null);
  }

  ManagedCache decorated(UnaryOperator<Cache> decorator) {
    return new ManagedCache(
        decorator.apply(cache), decorator.apply(filling), decorator.apply(fillingAsync), core);
  }
}
