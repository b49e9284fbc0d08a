package dev.twoq.spring.safety;

import java.io.Serializable;
import java.util.Collection;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.cache.Cache;
import org.springframework.cache.Cache.ValueWrapper;
import org.springframework.cache.CacheManager;
import org.springframework.cache.support.SimpleValueWrapper;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;

/** Wraps a manager and its caches, as libraries for tracing, tenants or encryption do. */
public final class Wrappers {
  private Wrappers() {}

  /** What a wrapped cache stores in place of a value. */
  public record Sealed(Object value) implements Serializable {}

  /** Has a post-processor replace the manager. */
  public static void wrapManager(
      AnnotationConfigApplicationContext context, UnaryOperator<CacheManager> wrapper) {
    context
        .getBeanFactory()
        .addBeanPostProcessor(
            new BeanPostProcessor() {
              @Override
              public Object postProcessAfterInitialization(Object bean, String name) {
                return bean instanceof CacheManager manager ? wrapper.apply(manager) : bean;
              }
            });
  }

  /** Returns a manager whose caches put a prefix before each key and seal each value. */
  public static CacheManager sealing(CacheManager manager, Supplier<?> prefix) {
    return new CacheManager() {
      @Override
      public Cache getCache(String name) {
        return new Sealing(manager.getCache(name), prefix);
      }

      @Override
      public Collection<String> getCacheNames() {
        return manager.getCacheNames();
      }
    };
  }

  private record Sealing(Cache target, Supplier<?> prefix) implements Cache {
    private String own(Object key) {
      return prefix.get() + ":" + key;
    }

    private static ValueWrapper open(Object hit) {
      return hit == null
          ? null
          : new SimpleValueWrapper(((Sealed) ((ValueWrapper) hit).get()).value());
    }

    @Override
    public String getName() {
      return target.getName();
    }

    @Override
    public Object getNativeCache() {
      return target.getNativeCache();
    }

    @Override
    public ValueWrapper get(Object key) {
      return open(target.get(own(key)));
    }

    @Override
    public <T> T get(Object key, Class<T> type) {
      throw new UnsupportedOperationException();
    }

    @Override
    @SuppressWarnings("unchecked")
    public <T> T get(Object key, Callable<T> loader) {
      return (T) target.get(own(key), () -> new Sealed(loader.call())).value();
    }

    @Override
    public CompletableFuture<?> retrieve(Object key) {
      CompletableFuture<?> later = target.retrieve(own(key));
      return later == null ? null : later.thenApply(Sealing::open);
    }

    @Override
    @SuppressWarnings("unchecked")
    public <T> CompletableFuture<T> retrieve(Object key, Supplier<CompletableFuture<T>> loader) {
      return target
          .retrieve(own(key), () -> loader.get().thenApply(Sealed::new))
          .thenApply(held -> (T) held.value());
    }

    @Override
    public void put(Object key, Object value) {
      target.put(own(key), new Sealed(value));
    }

    @Override
    public void evict(Object key) {
      target.evict(own(key));
    }

    @Override
    public void clear() {
      target.clear();
    }
  }
}
