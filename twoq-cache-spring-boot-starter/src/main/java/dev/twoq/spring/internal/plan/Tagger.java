package dev.twoq.spring.internal.plan;

import dev.twoq.spring.internal.expression.CallExpression;
import dev.twoq.spring.internal.support.CacheNames;
import dev.twoq.spring.internal.tags.TagNames;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache;

/** A method's {@code @CacheTag}. */
public record Tagger(AnnotationUsage usage, List<TagExpression> expressions) {

  /** Returns the error for a cache in which a tag could never be evicted. */
  public IllegalStateException refuse(Cache cache) {
    return usage.refuse(
        "would store in cache '"
            + CacheNames.printable(cache.getName())
            + "', a "
            + cache.getClass().getName()
            + ", but only the caches of a TwoQCacheManager have tags");
  }

  /**
   * Takes the element, beside a {@code @CacheableEach}. Throws at the first tag that is wrong or
   * too many.
   */
  public List<String> tagsOf(
      Object target,
      @Nullable Object[] arguments,
      @Nullable Object element,
      @Nullable Object result) {
    @Nullable Object[] frame = CallExpression.frame(arguments, element, result);
    Set<String> tags = new LinkedHashSet<>();
    for (TagExpression expression : expressions) {
      expression.forEach(
          target,
          frame,
          value -> {
            if (tags.add(expression.textOf(value)) && tags.size() > TagNames.MAX_PER_ENTRY) {
              throw new IllegalArgumentException(
                  usage
                      + " gives an entry more than "
                      + TagNames.MAX_PER_ENTRY
                      + " tags, which is the most allowed");
            }
          });
    }
    return List.copyOf(tags);
  }
}
