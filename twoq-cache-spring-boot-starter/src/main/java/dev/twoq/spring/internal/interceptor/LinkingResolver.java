package dev.twoq.spring.internal.cluster;

import static java.util.Objects.requireNonNull;
import static org.springframework.beans.factory.annotation.BeanFactoryAnnotationUtils.qualifiedBeanOfType;

import dev.twoq.spring.TwoQCacheManager;
import dev.twoq.spring.internal.cache.CacheRegistry;
import dev.twoq.spring.internal.cache.ManagedCache;
import dev.twoq.spring.internal.cache.Use;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.CachingConfigurer;
import org.springframework.cache.interceptor.CacheAspectSupport;
import org.springframework.cache.interceptor.CacheOperation;
import org.springframework.cache.interceptor.CacheOperationInvocationContext;
import org.springframework.cache.interceptor.CacheResolver;
import org.springframework.cache.interceptor.CacheableOperation;
import org.springframework.cache.interceptor.SimpleCacheResolver;
import org.springframework.core.PriorityOrdered;
import org.springframework.core.ReactiveAdapterRegistry;
import org.springframework.util.function.SingletonSupplier;

/**
 * Tells a fill from a write. Both reach a cache as {@code put}, on any thread and perhaps after a
 * commit, so a {@code @Cacheable} operation is handed a view of the cache whose puts are fills.
 */
public final class UseAwareResolver implements CacheResolver {
  private static final ClassValue<Boolean> IS_ASYNC =
      new ClassValue<>() {
        @Override
        protected Boolean computeValue(Class<?> type) {
          return CompletionStage.class.isAssignableFrom(type)
              || ReactiveAdapterRegistry.getSharedInstance().getAdapter(type) != null;
        }
      };

  private final BeanFactory beans;
  private final ReroutedOperations operations;
  private final Map<CacheOperation, CacheResolver> named = new ConcurrentHashMap<>();
  private final SingletonSupplier<CacheResolver> delegate;
  private final SingletonSupplier<CacheRegistry> registry;

  /** Looks its beans up on first use, because it is installed before they may be created. */
  private UseAwareResolver(BeanFactory beans, ReroutedOperations operations) {
    this.operations = operations;
    this.beans = beans;
    delegate = SingletonSupplier.of(() -> springsChoice(beans));
    registry = SingletonSupplier.of(() -> CacheRegistry.of(beans.getBean(TwoQCacheManager.class)));
  }

  /**
   * Puts this resolver in front of the one that Spring would use. It has priority because making
   * any ordinary post-processor already makes Spring's cache interceptor.
   */
  public static final class Installer implements BeanPostProcessor, PriorityOrdered {
    private final BeanFactory beans;

    public Installer(BeanFactory beans) {
      this.beans = beans;
    }

    @Override
    public Object postProcessBeforeInitialization(Object bean, String name) {
      if (bean instanceof CacheAspectSupport aspect) {
        ReroutedOperations operations =
            new ReroutedOperations(requireNonNull(aspect.getCacheOperationSource()));
        aspect.setCacheOperationSource(operations);
        aspect.setCacheResolver(new UseAwareResolver(beans, operations));
      }
      return bean;
    }

    @Override
    public int getOrder() {
      return LOWEST_PRECEDENCE;
    }
  }

  private static CacheResolver springsChoice(BeanFactory beans) {
    Optional<CachingConfigurer> configurer =
        Optional.ofNullable(beans.getBeanProvider(CachingConfigurer.class).getIfAvailable());
    return configurer
        .map(CachingConfigurer::cacheResolver)
        .orElseGet(
            () ->
                new SimpleCacheResolver(
                    configurer
                        .map(CachingConfigurer::cacheManager)
                        .orElseGet(() -> beans.getBean(CacheManager.class))));
  }

  @Override
  public Collection<? extends Cache> resolveCaches(CacheOperationInvocationContext<?> context) {
    boolean async = IS_ASYNC.get(context.getMethod().getReturnType());
    Use use = async ? Use.ASYNC_WRITE : Use.WRITE;
    if (context.getOperation() instanceof CacheableOperation) {
      use = async ? Use.ASYNC_FILL : Use.FILL;
    }
    List<Cache> views = new ArrayList<>(1);
    for (Cache cache : resolverOf(context).resolveCaches(context)) {
      ManagedCache managed = registry.obtain().find(cache.getName());
      views.add(managed != null && managed.cache() == cache ? managed.view(use) : cache);
    }
    return views;
  }

  private CacheResolver resolverOf(CacheOperationInvocationContext<?> context) {
    CacheOperation rerouted = operations.original(context.getOperation());
    if (rerouted == null) {
      return delegate.obtain();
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
