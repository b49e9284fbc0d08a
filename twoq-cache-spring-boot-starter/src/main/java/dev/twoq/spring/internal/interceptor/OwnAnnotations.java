package dev.twoq.spring.internal.interceptor;

import dev.twoq.spring.annotation.CacheEvictEach;
import dev.twoq.spring.annotation.CacheEvictTag;
import dev.twoq.spring.annotation.CacheTag;
import dev.twoq.spring.annotation.CacheableEach;
import java.util.Collection;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.interceptor.CacheEvictOperation;
import org.springframework.cache.interceptor.CacheOperation;
import org.springframework.core.ResolvableType;

/** What this library's annotations ask of one method. Making it checks them. */
record OwnAnnotations(
    @Nullable EachPlan each, @Nullable Tagger tagger, @Nullable OwnEvictions evictions) {
  static OwnAnnotations of(
      Map<Class<?>, Site> sites,
      Collection<CacheOperation> springs,
      Function<CacheOperation, Plan.Step> steps,
      TaggedManagers managers) {
    Site reads = sites.get(CacheableEach.class);
    if (reads != null && !springs.isEmpty()) {
      throw reads.refuse(
          "stands beside a @Cacheable, @CachePut or @CacheEvict, but it can stand only beside @CacheTag, @CacheEvictTag and @CacheEvictEach");
    }
    EachPlan each = reads == null ? null : new EachPlan(new EachKeys(reads, steps));
    Site tags = sites.get(CacheTag.class);
    if (tags != null
        && each == null
        && springs.stream().allMatch(CacheEvictOperation.class::isInstance)) {
      throw tags.refuse(
          "has nothing to tag. It needs a @Cacheable, @CachePut or @CacheableEach on the same method");
    }
    Site evictedKeys = sites.get(CacheEvictEach.class);
    Site evictedTags = sites.get(CacheEvictTag.class);
    return new OwnAnnotations(
        each,
        tags == null ? null : new Tagger(tags, expressionsOf(tags, each), managers),
        evictedKeys == null && evictedTags == null
            ? null
            : new OwnEvictions(
                evictedKeys == null ? null : new EachKeys(evictedKeys, steps),
                evictedTags,
                managers));
  }

  private static TagExpressions expressionsOf(Site tags, @Nullable EachPlan each) {
    if (each != null) {
      return new TagExpressions(tags, each.keys.elementType, each.result.valueType);
    }
    ResolvableType result = tags.resultType();
    return new TagExpressions(
        tags, null, (result.toClass() == Optional.class ? result.getGeneric(0) : result).toClass());
  }
}
