package dev.twoq.spring.internal.interceptor;

import dev.twoq.spring.internal.cache.CacheNames;
import dev.twoq.spring.internal.cache.TagNames;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache;
import org.springframework.cache.support.NoOpCache;

/** A method's {@code @CacheTag}. */
record Tagger(Site site, List<TagExpression> expressions, TaggedManagers managers) {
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
        value -> tagsOf(target, CallExpression.frame(arguments, each, value)), managers);
  }

  /** Throws at the first that is wrong or too many. */
  private List<String> tagsOf(Object target, @Nullable Object[] frame) {
    Set<String> tags = new LinkedHashSet<>();
    for (TagExpression expression : expressions) {
      expression.forEach(
          target,
          frame,
          value -> {
            if (tags.add(expression.textOf(value)) && tags.size() > TagNames.MAX_PER_ENTRY) {
              throw new IllegalArgumentException(
                  site
                      + " gives an entry more than "
                      + TagNames.MAX_PER_ENTRY
                      + " tags, which is the most allowed");
            }
          });
    }
    return List.copyOf(tags);
  }
}
