package dev.twoq.spring.internal.plan;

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
public record ExtensionOperations(
    @Nullable EachPlan each,
    @Nullable Tagger tagger,
    List<EachKeys> evictedKeys,
    List<TagEviction> evictedTags) {
  public boolean isEmpty() {
    return each == null && tagger == null && evictedKeys.isEmpty() && evictedTags.isEmpty();
  }

  static ExtensionOperations of(
      List<AnnotationUsage> usages,
      Collection<CacheOperation> springs,
      Function<CacheOperation, OperationPlan> planner) {
    List<AnnotationUsage> reads = only(CacheableEach.class, usages).toList();
    if (!reads.isEmpty() && reads.size() + springs.size() > 1) {
      throw reads
          .get(0)
          .refuse(
              "stands beside a @Cacheable, @CachePut, @CacheEvict or another of its kind, but it can stand only beside @CacheTag, @CacheEvictTag and @CacheEvictEach");
    }
    EachPlan each = reads.isEmpty() ? null : new EachPlan(new EachKeys(reads.get(0), planner));
    List<AnnotationUsage> tags = only(CacheTag.class, usages).toList();
    if (!tags.isEmpty()
        && each == null
        && springs.stream().allMatch(CacheEvictOperation.class::isInstance)) {
      throw tags.get(0)
          .refuse(
              "has nothing to tag. It needs a @Cacheable, @CachePut or @CacheableEach on the same method");
    }
    List<EachKeys> evictedKeys =
        only(CacheEvictEach.class, usages).map(usage -> new EachKeys(usage, planner)).toList();
    List<TagEviction> evictedTags =
        only(CacheEvictTag.class, usages).map(TagEviction::new).toList();
    return new ExtensionOperations(
        each,
        tags.isEmpty()
            ? null
            : new Tagger(
                tags.get(0),
                tags.stream().flatMap(usage -> expressionsOf(usage, each).stream()).toList()),
        evictedKeys,
        evictedTags);
  }

  private static Stream<AnnotationUsage> only(
      Class<? extends Annotation> type, List<AnnotationUsage> usages) {
    return usages.stream().filter(usage -> usage.is(type));
  }

  private static List<TagExpression> expressionsOf(AnnotationUsage tags, @Nullable EachPlan each) {
    if (each != null) {
      return TagExpression.allOf(tags, each.keys.elements.elementType(), each.result.valueType);
    }
    ResolvableType result = tags.resultType();
    return TagExpression.allOf(
        tags, null, (result.toClass() == Optional.class ? result.getGeneric(0) : result).toClass());
  }
}
