package dev.twoq.spring.internal.plan;

import dev.twoq.spring.TwoQCacheManager;
import dev.twoq.spring.internal.expression.OperationExpression;
import java.lang.reflect.Method;
import java.util.Collection;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.cache.Cache;
import org.springframework.cache.interceptor.CacheOperation;
import org.springframework.cache.interceptor.CachePutOperation;
import org.springframework.cache.interceptor.CacheResolver;
import org.springframework.cache.interceptor.CacheableOperation;
import org.springframework.cache.interceptor.KeyGenerator;
import org.springframework.cache.interceptor.SimpleCacheResolver;
import org.springframework.cache.interceptor.SimpleKeyGenerator;

/** One annotation of a method, with its beans and expressions. */
public final class OperationPlan {
  public final CacheOperation operation;
  public final KeyGenerator keyGenerator;
  public final CacheResolver resolver;
  public final @Nullable OperationExpression key;
  public final @Nullable OperationExpression condition;
  public final @Nullable OperationExpression unless;

  /**
   * Null unless every call gets the same caches, and nobody could notice that they are not
   * resolved.
   */
  public final @Nullable List<Cache> fixedCaches;

  /**
   * Takes the method whose names for the arguments count, and whether its caches may be created
   * now.
   */
  OperationPlan(
      CacheOperation operation,
      KeyGenerator keyGenerator,
      CacheResolver resolver,
      Method named,
      BeanFactory beans,
      boolean createsCaches) {
    this.operation = operation;
    this.keyGenerator = keyGenerator;
    this.resolver = resolver;
    key = OperationExpression.of(operation.getKey(), named, beans);
    condition = OperationExpression.of(operation.getCondition(), named, beans);
    unless = OperationExpression.of(unlessOf(operation), named, beans);
    fixedCaches = createsCaches ? fixedCaches() : null;
  }

  public static @Nullable String unlessOf(CacheOperation operation) {
    if (operation instanceof CacheableOperation read) {
      return read.getUnless();
    }
    return operation instanceof CachePutOperation put ? put.getUnless() : null;
  }

  private @Nullable List<Cache> fixedCaches() {
    if (!resolvesByName()
        || !(((SimpleCacheResolver) resolver).getCacheManager() instanceof TwoQCacheManager manager)
        || manager.getClass() != TwoQCacheManager.class) {
      return null;
    }
    List<Cache> caches =
        operation.getCacheNames().stream()
            .flatMap(name -> Stream.ofNullable(manager.getCache(name)))
            .toList();
    return caches.isEmpty() || caches.size() < operation.getCacheNames().size() ? null : caches;
  }

  /** Returns the caches of one call. Takes the arguments with any varargs spread. */
  public List<Cache> caches(Object target, Method method, @Nullable Object[] arguments) {
    return fixedCaches != null
        ? fixedCaches
        : resolve(new ResolverContext(operation, target, method, arguments));
  }

  private List<Cache> resolve(ResolverContext call) {
    Collection<? extends Cache> found = resolver.resolveCaches(call);
    if (found.isEmpty()) {
      throw new IllegalStateException(
          "No cache could be resolved for '"
              + operation
              + "' using resolver '"
              + resolver
              + "'. At least one cache should be provided per cache operation.");
    }
    return List.copyOf(found);
  }

  /** Spring ignores a subclass of an operation, so this does not count one either. */
  public boolean is(Class<? extends CacheOperation> kind) {
    return operation.getClass() == kind;
  }

  /** Tells whether the caches depend on nothing of the call. */
  public boolean resolvesByName() {
    return resolver.getClass() == SimpleCacheResolver.class;
  }

  public boolean hasDefaultKeyGenerator() {
    return keyGenerator.getClass() == SimpleKeyGenerator.class;
  }
}
