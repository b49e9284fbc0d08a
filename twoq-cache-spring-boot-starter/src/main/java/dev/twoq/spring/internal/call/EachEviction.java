package dev.twoq.spring.internal.call;

import dev.twoq.spring.internal.cache.CacheAccess;
import dev.twoq.spring.internal.invocation.CacheInvocation;
import dev.twoq.spring.internal.plan.EachKeys;
import dev.twoq.spring.internal.support.Failures;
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

/**
 * One call's {@code @CacheEvictEach}. It takes the elements and the caller's namespace before the
 * method can change them.
 */
final class EachEviction {
  private final CacheInvocation call;
  private final EachKeys keys;
  private final Map<Cache, Part> parts = new LinkedHashMap<>();

  /** One cache, and the elements that it is for. */
  private record Part(CacheAccess cache, List<@Nullable Object> elements) {}

  EachEviction(CacheInvocation call, EachKeys keys) {
    this.call = call;
    this.keys = keys;
    Function<@Nullable Object, List<Cache>> resolver = keys.caches(call.target, call.arguments);
    for (Object element : keys.elements.copyIn(call.arguments)) {
      for (Cache cache : resolver.apply(element)) {
        parts
            .computeIfAbsent(
                cache, own -> new Part(call.accessTo(own, false, false), new ArrayList<>()))
            .elements
            .add(element);
      }
    }
  }

  /** The source has changed, so whatever fails, all else is evicted. */
  void run(boolean immediately, Failures failures) {
    for (Part part : parts.values()) {
      Set<Object> all = new LinkedHashSet<>();
      for (Object element : part.elements) {
        failures.attempt(
            () ->
                Optional.ofNullable(keys.keyOf(call.target, call.arguments, element))
                    .ifPresent(all::add));
      }
      part.cache.evictAll(
          all,
          immediately,
          (key, eviction) -> failures.attempt(() -> handled(part.cache, key, eviction)));
    }
  }

  private void handled(CacheAccess cache, Object key, Runnable eviction) {
    try {
      eviction.run();
    } catch (RuntimeException failure) {
      call.errors().handleCacheEvictError(failure, cache.resolved, key);
    }
  }
}
