package dev.twoq.spring.internal.interceptor;

import dev.twoq.spring.internal.cache.CacheNames;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache;
import org.springframework.cache.support.NoOpCache;

/** A method's {@code @CacheTag}. */
record Tagger(Site site, TagExpressions expressions, TaggedManagers managers) {
  /** Throws for a cache in which a tag could never be evicted. */
  void check(Cache cache) {
    if (!CacheView.isOurs(cache) && !(cache.getNativeCache() instanceof NoOpCache)) {
      throw site.refuse(
          "would store in cache '"
              + CacheNames.printable(cache.getName())
              + "', a "
              + cache.getClass().getName()
              + ", but only the caches of a TwoQCacheManager have tags");
    }
  }

  /** Takes the element, beside a {@code @CacheableEach}. */
  CallTags forCall(Object target, @Nullable Object[] arguments, @Nullable Object each) {
    return new CallTags(
        value -> expressions.ofEntry(target, CallExpression.frame(arguments, each, value)),
        managers);
  }
}
