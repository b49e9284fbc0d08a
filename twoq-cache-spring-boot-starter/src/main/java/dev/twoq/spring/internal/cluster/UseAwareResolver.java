package dev.twoq.spring.internal.cluster;

import dev.twoq.spring.TwoQCacheManager;
import dev.twoq.spring.internal.cache.CacheRegistry;
import dev.twoq.spring.internal.cache.ManagedCache;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletionStage;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.CachingConfigurer;
import org.springframework.cache.interceptor.CacheAspectSupport;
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
public final class FillAwareResolver implements CacheResolver {
  private final SingletonSupplier<CacheResolver> delegate;
  private final SingletonSupplier<CacheRegistry> registry;

  /** Looks its beans up on first use, because it is installed before they may be created. */
  private FillAwareResolver(BeanFactory beans) {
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
        aspect.setCacheResolver(new FillAwareResolver(beans));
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
    Collection<? extends Cache> caches = delegate.obtain().resolveCaches(context);
    if (!(context.getOperation() instanceof CacheableOperation)) {
      return caches;
    }
    List<Cache> views = new ArrayList<>(caches.size());
    for (Cache cache : caches) {
      ManagedCache managed = registry.obtain().find(cache.getName());
      if (managed == null || managed.cache() != cache) {
        views.add(cache);
      } else {
        views.add(
            ASYNC.get(context.getMethod().getReturnType())
                ? managed.fillingAsync()
                : managed.filling());
      }
    }
    return views;
  }

  private static final ClassValue<Boolean> ASYNC =
      new ClassValue<>() {
        @Override
        protected Boolean computeValue(Class<?> type) {
          return CompletionStage.class.isAssignableFrom(type)
              || ReactiveAdapterRegistry.getSharedInstance().getAdapter(type) != null;
        }
      };
}
