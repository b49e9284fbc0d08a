package dev.twoq.spring.internal.aop;

import static java.util.Objects.requireNonNull;

import dev.twoq.spring.internal.cache.CacheAccess;
import dev.twoq.spring.internal.cache.CallMiss;
import dev.twoq.spring.internal.plan.MethodPlanner;
import dev.twoq.spring.internal.result.ResultAdapter;
import dev.twoq.spring.internal.result.ResultAdapters;
import dev.twoq.spring.internal.transaction.ChangeMode;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.cache.Cache;
import org.springframework.cache.interceptor.CacheAspectSupport;
import org.springframework.cache.interceptor.CacheOperation;
import org.springframework.cache.interceptor.CacheOperationInvocationContext;
import org.springframework.cache.interceptor.CacheResolver;
import org.springframework.cache.interceptor.CacheableOperation;
import org.springframework.cache.interceptor.SimpleCacheErrorHandler;

/**
 * Gives {@link ContextPassingCache}s to an interceptor that is not ours: Spring's own, AspectJ's or
 * the application's. A cluster needs that, or it would take each fill for a write and broadcast it.
 */
final class ContextPassingResolver implements CacheResolver {
  private final BeanFactory beans;
  private final CacheResolver usual;
  private final ReroutedOperations operations;
  private final Map<CacheOperation, CacheResolver> named = new ConcurrentHashMap<>();
  private final Map<Method, ResultAdapter> adapters = new ConcurrentHashMap<>();

  private ContextPassingResolver(
      BeanFactory beans, CacheResolver usual, ReroutedOperations operations) {
    this.beans = beans;
    this.usual = usual;
    this.operations = operations;
  }

  static void installIn(CacheAspectSupport aspect, BeanFactory beans) {
    aspect.afterSingletonsInstantiated();
    ReroutedOperations operations =
        new ReroutedOperations(requireNonNull(aspect.getCacheOperationSource()));
    aspect.setCacheResolver(
        new ContextPassingResolver(beans, requireNonNull(aspect.getCacheResolver()), operations));
    aspect.setCacheOperationSource(operations);
    aspect.setErrorHandler(new UnwrappingErrorHandler(aspect.getErrorHandler()));
  }

  @Override
  public Collection<? extends Cache> resolveCaches(CacheOperationInvocationContext<?> context) {
    boolean async = adapters.computeIfAbsent(context.getMethod(), ResultAdapters::of).isAsync();
    ChangeMode mode = ChangeMode.ofCall(async);
    boolean fills = context.getOperation() instanceof CacheableOperation;
    // The interceptor has the error handler, so failures go on to it.
    CallMiss miss = new CallMiss(List.of(), 0, SimpleCacheErrorHandler::new);
    List<Cache> caches = new ArrayList<>(1);
    for (Cache cache : resolverOf(context).resolveCaches(context)) {
      CacheAccess access = CacheAccess.to(cache, fills, false, mode, manager -> {});
      caches.add(
          access.isOurs() && (fills || async)
              ? new ContextPassingCache(access, miss, fills)
              : cache);
    }
    return caches;
  }

  private CacheResolver resolverOf(CacheOperationInvocationContext<?> context) {
    CacheOperation rerouted = operations.original(context.getOperation());
    if (rerouted == null) {
      return usual;
    }
    return named.computeIfAbsent(
        rerouted, original -> requireNonNull(MethodPlanner.ownResolverOf(original, beans)));
  }
}
