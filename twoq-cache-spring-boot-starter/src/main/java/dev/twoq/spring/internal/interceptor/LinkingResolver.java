package dev.twoq.spring.internal.interceptor;

import static java.util.Objects.requireNonNull;
import static org.springframework.beans.factory.annotation.BeanFactoryAnnotationUtils.qualifiedBeanOfType;

import dev.twoq.spring.internal.cache.Link;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;
import org.springframework.cache.interceptor.CacheAspectSupport;
import org.springframework.cache.interceptor.CacheOperation;
import org.springframework.cache.interceptor.CacheOperationInvocationContext;
import org.springframework.cache.interceptor.CacheResolver;
import org.springframework.cache.interceptor.CacheableOperation;
import org.springframework.cache.interceptor.SimpleCacheResolver;

/**
 * Gives the same {@link CacheView}s to an interceptor that is not ours: Spring's own, AspectJ's or
 * the application's. A cluster needs that, or it would take each fill for a write and broadcast it.
 */
final class LinkingResolver implements CacheResolver {
  private final BeanFactory beans;
  private final CacheResolver usual;
  private final ReroutedOperations operations;
  private final Map<CacheOperation, CacheResolver> named = new ConcurrentHashMap<>();
  private final Map<Method, Shape> shapes = new ConcurrentHashMap<>();

  private LinkingResolver(BeanFactory beans, CacheResolver usual, ReroutedOperations operations) {
    this.beans = beans;
    this.usual = usual;
    this.operations = operations;
  }

  static void installIn(CacheAspectSupport aspect, BeanFactory beans) {
    aspect.afterSingletonsInstantiated();
    ReroutedOperations operations =
        new ReroutedOperations(requireNonNull(aspect.getCacheOperationSource()));
    aspect.setCacheResolver(
        new LinkingResolver(beans, requireNonNull(aspect.getCacheResolver()), operations));
    aspect.setCacheOperationSource(operations);
    aspect.setErrorHandler(new ViewlessErrorHandler(aspect.getErrorHandler()));
  }

  @Override
  public Collection<? extends Cache> resolveCaches(CacheOperationInvocationContext<?> context) {
    boolean async = shapes.computeIfAbsent(context.getMethod(), Shape::of).isAsync();
    Misses misses = new Misses(Link.Mode.LOOK_UP);
    List<Cache> views = new ArrayList<>(1);
    for (Cache cache : resolverOf(context).resolveCaches(context)) {
      views.add(
          context.getOperation() instanceof CacheableOperation && CacheView.isOurs(cache)
              ? CacheView.forFills(cache, async, misses, null)
              : CacheView.forWrites(cache, async, null));
    }
    return views;
  }

  private CacheResolver resolverOf(CacheOperationInvocationContext<?> context) {
    CacheOperation rerouted = operations.original(context.getOperation());
    if (rerouted == null) {
      return usual;
    }
    return named.computeIfAbsent(
        rerouted,
        original ->
            original.getCacheResolver().isBlank()
                ? new SimpleCacheResolver(
                    qualifiedBeanOfType(beans, CacheManager.class, original.getCacheManager()))
                : qualifiedBeanOfType(beans, CacheResolver.class, original.getCacheResolver()));
  }
}
