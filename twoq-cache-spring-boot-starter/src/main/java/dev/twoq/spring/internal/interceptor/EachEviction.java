package dev.twoq.spring.internal.interceptor;

import dev.twoq.spring.internal.cache.Evictions;
import dev.twoq.spring.internal.cache.Link;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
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
  private final List<@Nullable Object> elements;
  private final CacheErrorHandler errors;
  private final List<Way> ways = new ArrayList<>();

  /** How to reach one cache. */
  private record Way(Cache resolved, Cache target, Link link) {}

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
    Collection<?> given = keys.elementsIn(arguments);
    elements = given == null ? List.of() : new ArrayList<>(given);
    for (Cache cache : keys.caches(target, arguments)) {
      Link link = Link.forWrites(async);
      ways.add(
          new Way(cache, CacheView.isOurs(cache) ? CacheView.reach(cache, link) : cache, link));
    }
  }

  /** The source has changed, so whatever fails, all else is evicted before that is thrown. */
  void run(boolean atOnce) {
    Failures failures = new Failures();
    Set<Object> all = new LinkedHashSet<>();
    elements.forEach(
        element ->
            failures.attempt(
                () ->
                    Optional.ofNullable(keys.keyOf(target, arguments, element))
                        .ifPresent(all::add)));
    for (Way way : all.isEmpty() ? List.<Way>of() : ways) {
      Evictions gathered = new Evictions();
      way.link.gatherIn(gathered);
      for (Object key : all) {
        Runnable eviction =
            atOnce ? () -> way.target.evictIfPresent(key) : () -> way.target.evict(key);
        failures.attempt(() -> handled(way, key, () -> way.link.run(eviction)));
      }
      failures.attempt(
          () -> handled(way, all.iterator().next(), () -> gathered.make(way.link, atOnce)));
    }
    failures.throwFirst();
  }

  private void handled(Way way, Object key, Runnable eviction) {
    try {
      eviction.run();
    } catch (RuntimeException failure) {
      errors.handleCacheEvictError(failure, way.resolved, key);
    }
  }
}
