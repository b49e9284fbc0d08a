package dev.twoq.spring.internal.interceptor;

import dev.twoq.spring.internal.cache.Evictions;
import dev.twoq.spring.internal.cache.Link;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache;
import org.springframework.cache.interceptor.CacheErrorHandler;

/**
 * One call's {@code @CacheEvictEach}. It takes the elements and the caller's scope before the
 * method can change them.
 */
final class EachEviction {
  private final EachKeys keys;
  private final Object target;
  private final @Nullable Object[] arguments;

  private final CacheErrorHandler errors;
  private final Map<Cache, Way> ways = new LinkedHashMap<>();

  /** How to reach one cache, and the elements that it is for. */
  private record Way(Cache resolved, Cache target, Link link, List<@Nullable Object> elements) {}

  EachEviction(
      EachKeys keys,
      Object target,
      @Nullable Object[] arguments,
      boolean async,
      CacheErrorHandler errors) {
    this.keys = keys;
    this.target = target;
    this.arguments = arguments;
    this.errors = errors;
    Function<@Nullable Object, List<Cache>> resolver = keys.caches(target, arguments);
    for (Object element : keys.elements.copyIn(arguments)) {
      for (Cache cache : resolver.apply(element)) {
        ways.computeIfAbsent(cache, resolved -> wayTo(resolved, async)).elements.add(element);
      }
    }
  }

  private static Way wayTo(Cache cache, boolean async) {
    Link link = Link.forWrites(async);
    return new Way(
        cache,
        CacheView.isOurs(cache) ? CacheView.reach(cache, link) : cache,
        link,
        new ArrayList<>());
  }

  /** The source has changed, so whatever fails, all else is evicted. */
  void run(boolean atOnce, Failures failures) {
    for (Way way : ways.values()) {
      Set<Object> all = new LinkedHashSet<>();
      way.elements.forEach(
          element ->
              failures.attempt(
                  () ->
                      Optional.ofNullable(keys.keyOf(target, arguments, element))
                          .ifPresent(all::add)));
      Evictions gathered = new Evictions();
      way.link.gatherIn(gathered);
      for (Object key : all) {
        Runnable eviction =
            atOnce ? () -> way.target.evictIfPresent(key) : () -> way.target.evict(key);
        failures.attempt(() -> handled(way, key, () -> way.link.run(eviction)));
      }
      all.stream()
          .findFirst()
          .ifPresent(
              any ->
                  failures.attempt(() -> handled(way, any, () -> gathered.make(way.link, atOnce))));
    }
  }

  private void handled(Way way, Object key, Runnable eviction) {
    try {
      eviction.run();
    } catch (RuntimeException failure) {
      errors.handleCacheEvictError(failure, way.resolved, key);
    }
  }
}
