package dev.twoq.spring.safety;

import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import org.springframework.cache.annotation.CachePut;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.cache.annotation.Caching;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/**
 * One method for each {@link Style}, which returns what its source gives. Each class annotates all
 * five.
 */
public interface Methods {
  String NOTHING = "#result == null or #result == {}";

  Object blocking(Object key, Callable<?> source) throws Exception;

  Optional<?> optional(Object key, Callable<?> source) throws Exception;

  CompletableFuture<?> future(Object key, Mono<?> source);

  Mono<?> mono(Object key, Mono<?> source);

  Flux<?> flux(Object key, Mono<?> source);

  /** Registers each class under its simple name. */
  static void registerIn(AnnotationConfigApplicationContext context) {
    for (Class<?> type : Methods.class.getDeclaredClasses()) {
      context.registerBean(type.getSimpleName(), type);
    }
  }

  static Methods of(ApplicationContext context, Class<? extends Methods> type) {
    return context.getBean(type.getSimpleName(), Methods.class);
  }

  /** Caches all but an empty result. */
  @Cacheable(cacheNames = "c", key = "#p0", unless = NOTHING)
  class Plain implements Methods {
    @Override
    public Object blocking(Object key, Callable<?> source) throws Exception {
      return source.call();
    }

    @Override
    public Optional<?> optional(Object key, Callable<?> source) throws Exception {
      return Optional.ofNullable(source.call());
    }

    @Override
    public CompletableFuture<?> future(Object key, Mono<?> source) {
      return source.toFuture();
    }

    @Override
    public Mono<?> mono(Object key, Mono<?> source) {
      return source;
    }

    @Override
    public Flux<?> flux(Object key, Mono<?> source) {
      return source.flux();
    }
  }

  /** Has the cache run the method. */
  @Cacheable(cacheNames = "c", key = "#p0", sync = true)
  class Sync implements Methods {
    @Override
    public Object blocking(Object key, Callable<?> source) throws Exception {
      return source.call();
    }

    @Override
    public Optional<?> optional(Object key, Callable<?> source) throws Exception {
      return Optional.ofNullable(source.call());
    }

    @Override
    public CompletableFuture<?> future(Object key, Mono<?> source) {
      return source.toFuture();
    }

    @Override
    public Mono<?> mono(Object key, Mono<?> source) {
      return source;
    }

    @Override
    public Flux<?> flux(Object key, Mono<?> source) {
      return source.flux();
    }
  }

  /** Looks in two caches. */
  @Cacheable(
      cacheNames = {"c", "far"},
      key = "#p0",
      unless = NOTHING)
  class Several implements Methods {
    @Override
    public Object blocking(Object key, Callable<?> source) throws Exception {
      return source.call();
    }

    @Override
    public Optional<?> optional(Object key, Callable<?> source) throws Exception {
      return Optional.ofNullable(source.call());
    }

    @Override
    public CompletableFuture<?> future(Object key, Mono<?> source) {
      return source.toFuture();
    }

    @Override
    public Mono<?> mono(Object key, Mono<?> source) {
      return source;
    }

    @Override
    public Flux<?> flux(Object key, Mono<?> source) {
      return source.flux();
    }
  }

  /** Looks in the same two, in the other order. */
  @Cacheable(
      cacheNames = {"far", "c"},
      key = "#p0")
  class Reversed implements Methods {
    @Override
    public Object blocking(Object key, Callable<?> source) throws Exception {
      return source.call();
    }

    @Override
    public Optional<?> optional(Object key, Callable<?> source) throws Exception {
      return Optional.ofNullable(source.call());
    }

    @Override
    public CompletableFuture<?> future(Object key, Mono<?> source) {
      return source.toFuture();
    }

    @Override
    public Mono<?> mono(Object key, Mono<?> source) {
      return source;
    }

    @Override
    public Flux<?> flux(Object key, Mono<?> source) {
      return source.flux();
    }
  }

  /** Has two annotations, neither of which applies to the key "off". */
  @Caching(
      cacheable = {
        @Cacheable(cacheNames = "c", key = "#p0", condition = "#p0 != 'off'"),
        @Cacheable(cacheNames = "far", key = "'far ' + #p0", condition = "#p0 != 'off'")
      })
  class Combined implements Methods {
    @Override
    public Object blocking(Object key, Callable<?> source) throws Exception {
      return source.call();
    }

    @Override
    public Optional<?> optional(Object key, Callable<?> source) throws Exception {
      return Optional.ofNullable(source.call());
    }

    @Override
    public CompletableFuture<?> future(Object key, Mono<?> source) {
      return source.toFuture();
    }

    @Override
    public Mono<?> mono(Object key, Mono<?> source) {
      return source;
    }

    @Override
    public Flux<?> flux(Object key, Mono<?> source) {
      return source.flux();
    }
  }

  /** Also writes its result to another cache. */
  @Caching(
      cacheable = @Cacheable(cacheNames = "c", key = "#p0"),
      put = @CachePut(cacheNames = "far", key = "#p0"))
  class BesidePut implements Methods {
    @Override
    public Object blocking(Object key, Callable<?> source) throws Exception {
      return source.call();
    }

    @Override
    public Optional<?> optional(Object key, Callable<?> source) throws Exception {
      return Optional.ofNullable(source.call());
    }

    @Override
    public CompletableFuture<?> future(Object key, Mono<?> source) {
      return source.toFuture();
    }

    @Override
    public Mono<?> mono(Object key, Mono<?> source) {
      return source;
    }

    @Override
    public Flux<?> flux(Object key, Mono<?> source) {
      return source.flux();
    }
  }
}
