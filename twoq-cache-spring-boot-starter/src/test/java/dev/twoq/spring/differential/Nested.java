package dev.twoq.spring.differential;

import java.io.IOException;
import java.util.Arrays;
import java.util.concurrent.CompletableFuture;
import org.springframework.cache.annotation.CacheConfig;
import org.springframework.cache.annotation.CacheEvict;
import org.springframework.cache.annotation.CachePut;
import org.springframework.cache.annotation.Cacheable;
import reactor.core.publisher.Mono;

/** Cached methods that call others through the proxy, each with a key of its own. */
@CacheConfig(cacheNames = "a")
class Nested extends Fixture {
  private Nested proxy() {
    return beans.getBean(Nested.class);
  }

  @Cacheable(key = "'inner ' + #n")
  public Object inner(int n) throws IOException {
    return source.value();
  }

  @Cacheable(key = "'outer ' + #n", unless = "#result == null")
  public Object outer(int n) throws IOException {
    return proxy().inner(n);
  }

  @Cacheable(cacheNames = "b", sync = true)
  public Object outermost(int n) throws IOException {
    return Arrays.asList(proxy().outer(n), proxy().inner(n + 1));
  }

  @CachePut(key = "'put ' + #n")
  public Object putOverARead(int n) throws IOException {
    return proxy().outer(n);
  }

  @CacheEvict(key = "'inner ' + #n")
  public void evictInner(int n) {}

  @Cacheable(cacheNames = "b", key = "'anew ' + #n")
  public Object readAfterAnEviction(int n) throws IOException {
    proxy().evictInner(n);
    return proxy().inner(n);
  }

  @Cacheable(key = "'inner ' + #n")
  public CompletableFuture<Object> innerFuture(int n) throws IOException {
    return source.future();
  }

  @Cacheable(key = "'outer ' + #n")
  public CompletableFuture<Object> outerFuture(int n) throws IOException {
    return proxy().innerFuture(n);
  }

  @Cacheable(key = "'inner ' + #n")
  public Mono<Object> innerMono(int n) throws IOException {
    return source.mono();
  }

  @Cacheable(key = "'outer ' + #n")
  public Mono<Object> outerMono(int n) throws IOException {
    return proxy().innerMono(n);
  }

  /** Has operations only under {@link Setup#OPERATION_SOURCES}. */
  public Object byName(int n) throws IOException {
    return source.value();
  }

  /**
   * Has another cache for every other call of the source, under {@link Setup#OPERATION_SOURCES}.
   */
  public Object changing(int n) throws IOException {
    return source.value();
  }
}
