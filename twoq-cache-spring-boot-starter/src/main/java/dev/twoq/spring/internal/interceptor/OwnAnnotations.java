package dev.twoq.spring.internal.interceptor;

import dev.twoq.spring.annotation.CacheEvictEach;
import dev.twoq.spring.annotation.CacheEvictTag;
import dev.twoq.spring.annotation.CacheTag;
import dev.twoq.spring.annotation.CacheableEach;
import java.lang.annotation.Annotation;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.interceptor.CacheEvictOperation;
import org.springframework.cache.interceptor.CacheOperation;
import org.springframework.core.ResolvableType;

/** What this library's annotations ask of one method. Making it checks them. */
record OwnAnnotations(
    @Nullable EachPlan each, @Nullable Tagger tagger, @Nullable OwnEvictions evictions) {
  static OwnAnnotations of(
      List<Site> sites,
      Collection<CacheOperation> springs,
      Function<CacheOperation, Plan.Step> steps,
      TaggedManagers managers) {
    List<Site> reads = only(CacheableEach.class, sites).toList();
    if (!reads.isEmpty() && reads.size() + springs.size() > 1) {
      throw reads
          .get(0)
          .refuse(
              "stands beside a @Cacheable, @CachePut, @CacheEvict or another of its kind, but it can stand only beside @CacheTag, @CacheEvictTag and @CacheEvictEach");
    }
    EachPlan each = reads.isEmpty() ? null : new EachPlan(new EachKeys(reads.get(0), steps));
    List<Site> tags = only(CacheTag.class, sites).toList();
    if (!tags.isEmpty()
        && each == null
        && springs.stream().allMatch(CacheEvictOperation.class::isInstance)) {
      throw tags.get(0)
          .refuse(
              "has nothing to tag. It needs a @Cacheable, @CachePut or @CacheableEach on the same method");
    }
    List<EachKeys> evictedKeys =
        only(CacheEvictEach.class, sites).map(site -> new EachKeys(site, steps)).toList();
    List<TagEviction> evictedTags = only(CacheEvictTag.class, sites).map(TagEviction::new).toList();
    return new OwnAnnotations(
        each,
        tags.isEmpty()
            ? null
            : new Tagger(
                tags.get(0),
                tags.stream().flatMap(site -> expressionsOf(site, each).stream()).toList(),
                managers),
        evictedKeys.isEmpty() && evictedTags.isEmpty()
            ? null
            : new OwnEvictions(evictedKeys, evictedTags, managers));
  }

  private static Stream<Site> only(Class<? extends Annotation> type, List<Site> sites) {
    return sites.stream().filter(site -> site.is(type));
  }

  private static List<TagExpression> expressionsOf(Site tags, @Nullable EachPlan each) {
    if (each != null) {
      return TagExpression.allOf(tags, each.keys.elements.elementType(), each.result.valueType);
    }
    ResolvableType result = tags.resultType();
    return TagExpression.allOf(
        tags, null, (result.toClass() == Optional.class ? result.getGeneric(0) : result).toClass());
  }
}
