package dev.twoq.spring.internal.aop;

import dev.twoq.spring.internal.plan.AnnotationUsage;
import java.lang.reflect.Method;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.interceptor.CacheOperation;
import org.springframework.cache.interceptor.CacheOperationSource;
import org.springframework.cache.interceptor.CacheableOperation;
import org.springframework.util.CollectionUtils;

/**
 * Has the advisor of {@code @EnableCaching} take in the methods that have only this library's
 * annotations. No call uses what it gives. Spring reuses a proxy class by the pointcut's text, so
 * this must hold nothing that differs between contexts.
 */
record PointcutSource(CacheOperationSource springs) implements CacheOperationSource {
  private static final List<CacheOperation> SOME =
      List.of(new CacheableOperation.Builder().build());

  @Override
  public boolean isCandidateClass(Class<?> type) {
    return springs.isCandidateClass(type) || AnnotationUsage.mayBeIn(type);
  }

  @Override
  public @Nullable Collection<CacheOperation> getCacheOperations(
      Method method, @Nullable Class<?> targetClass) {
    Collection<CacheOperation> operations = springs.getCacheOperations(method, targetClass);
    boolean onlyOwn =
        CollectionUtils.isEmpty(operations)
            && AnnotationUsage.mayBeIn(method.getDeclaringClass())
            && AnnotationUsage.anyOn(
                method, targetClass == null ? method.getDeclaringClass() : targetClass);
    return onlyOwn ? SOME : operations;
  }
}
