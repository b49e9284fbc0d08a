package dev.twoq.spring.internal.aop;

import dev.twoq.spring.internal.call.CallPipeline;
import dev.twoq.spring.internal.invocation.CachedMethod;
import dev.twoq.spring.internal.invocation.WritesInFlight;
import dev.twoq.spring.internal.managers.TagEvictionRouter;
import dev.twoq.spring.internal.plan.MethodPlanner;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.cache.interceptor.CacheAspectSupport;
import org.springframework.cache.interceptor.CacheErrorHandler;
import org.springframework.cache.interceptor.CacheInterceptor;
import org.springframework.cache.interceptor.CacheOperationSource;
import org.springframework.cache.interceptor.CacheResolver;
import org.springframework.cache.interceptor.KeyGenerator;

/**
 * Serves the cache annotations in place of Spring's interceptor, which stays the bean that holds
 * the configuration. It extends that class only for code that looks for the type among a proxy's
 * advice.
 */
@SuppressWarnings("serial")
final class TwoQInterceptor extends CacheInterceptor {
  final MethodPlanner planner;

  private final CacheInterceptor configured;
  private final CachedMethods methods;
  private volatile boolean ready;

  TwoQInterceptor(CacheInterceptor configured, BeanFactory beans, TagEvictionRouter tags) {
    this.configured = configured;
    planner = new MethodPlanner(configured, beans);
    WritesInFlight writes = new WritesInFlight();
    methods = new CachedMethods(planner, plan -> new CachedMethod(plan, configured, tags, writes));
  }

  boolean replaces(CacheAspectSupport aspect) {
    return aspect == configured;
  }

  @Override
  public void afterSingletonsInstantiated() {
    configured.afterSingletonsInstantiated();
    ready = true;
  }

  @Override
  public @Nullable Object invoke(MethodInvocation invocation) throws Throwable {
    Object target = invocation.getThis();
    return target != null && (ready || ReadinessProbe.isReady(configured))
        ? CallPipeline.serve(methods.of(invocation.getMethod(), target), invocation, target)
        : configured.invoke(invocation);
  }

  @Override
  public @Nullable CacheOperationSource getCacheOperationSource() {
    return configured.getCacheOperationSource();
  }

  @Override
  public KeyGenerator getKeyGenerator() {
    return configured.getKeyGenerator();
  }

  @Override
  public @Nullable CacheResolver getCacheResolver() {
    return configured.getCacheResolver();
  }

  @Override
  public CacheErrorHandler getErrorHandler() {
    return configured.getErrorHandler();
  }
}
