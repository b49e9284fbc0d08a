package dev.twoq.spring.differential;

import java.io.IOException;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Future;
import org.reactivestreams.Publisher;
import org.springframework.cache.annotation.CacheConfig;
import org.springframework.cache.annotation.CacheEvict;
import org.springframework.cache.annotation.CachePut;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.cache.annotation.Caching;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Methods whose result comes later. */
@CacheConfig(cacheNames = "a")
@SuppressWarnings("FutureReturnValueIgnored") // One is returned as an Object on purpose.
class Deferred extends Fixture {
  @Cacheable
  public CompletableFuture<Object> future(Object x) throws IOException {
    return source.future();
  }

  @Cacheable(key = "#q.id", condition = "#q.id > 0", unless = "#result == null")
  public CompletableFuture<Object> futureIf(Query q) throws IOException {
    return source.future();
  }

  @Cacheable(sync = true)
  public CompletableFuture<Object> futureSync(int n) throws IOException {
    return source.future();
  }

  @Cacheable("strict")
  public CompletableFuture<Object> futureStrict(int n) throws IOException {
    return source.future();
  }

  @Cacheable({"a", "b"})
  public CompletableFuture<Object> futureBoth(Object x) throws IOException {
    return source.future();
  }

  @CachePut
  public CompletableFuture<Object> futurePut(int n) throws IOException {
    return source.future();
  }

  @CacheEvict(condition = "#result != null")
  public CompletableFuture<Object> futureEvict(int n) throws IOException {
    return source.future();
  }

  @Caching(
      cacheable = @Cacheable,
      put = @CachePut(cacheNames = "b", condition = "#n > 0"),
      evict = @CacheEvict("strict"))
  public CompletableFuture<Object> futureMixed(int n) throws IOException {
    return source.future();
  }

  @Cacheable(
      cacheNames = {"a", "foreign"},
      cacheManager = "mixed")
  public CompletableFuture<Object> futureBesideForeign(int n) throws IOException {
    return source.future();
  }

  @Cacheable(
      cacheNames = {"remote", "a"},
      cacheManager = "mixed")
  public CompletableFuture<Object> futureAfterRemote(Object x) throws IOException {
    return source.future();
  }

  @Cacheable(
      cacheNames = {"broken", "a"},
      cacheManager = "mixed")
  public CompletableFuture<Object> futureAfterBroken(int n) throws IOException {
    return source.future();
  }

  @Cacheable
  public Object futureAsObject(int n) throws IOException {
    return source.future();
  }

  @Cacheable
  public Mono<Object> mono(Object x) throws IOException {
    return source.mono();
  }

  @Cacheable(key = "#q.id", condition = "#q.id > 0", unless = "#result == null")
  public Mono<Object> monoIf(Query q) throws IOException {
    return source.mono();
  }

  @Cacheable(sync = true)
  public Mono<Object> monoSync(int n) throws IOException {
    return source.mono();
  }

  @Cacheable("strict")
  public Mono<Object> monoStrict(int n) throws IOException {
    return source.mono();
  }

  @Cacheable({"a", "b"})
  public Mono<Object> monoBoth(Object x) throws IOException {
    return source.mono();
  }

  @CachePut
  public Mono<Object> monoPut(int n) throws IOException {
    return source.mono();
  }

  @CacheEvict(condition = "#result != null")
  public Mono<Object> monoEvict(int n) throws IOException {
    return source.mono();
  }

  /** Of a publisher's puts Spring makes only the last, so each call has one. */
  @Caching(
      cacheable = @Cacheable(condition = "#n <= 0"),
      put = @CachePut(cacheNames = "b", condition = "#n > 0"),
      evict = @CacheEvict("strict"))
  public Mono<Object> monoMixed(int n) throws IOException {
    return Objects.requireNonNullElse(source.mono(), Mono.empty());
  }

  @Cacheable(
      cacheNames = {"a", "foreign"},
      cacheManager = "mixed")
  public Mono<Object> monoBesideForeign(int n) throws IOException {
    return source.mono();
  }

  @Cacheable(
      cacheNames = {"remote", "a"},
      cacheManager = "mixed")
  public Mono<Object> monoAfterRemote(Object x) throws IOException {
    return Objects.requireNonNullElse(source.mono(), Mono.empty());
  }

  @Cacheable(
      cacheNames = {"broken", "a"},
      cacheManager = "mixed")
  public Mono<Object> monoAfterBroken(int n) throws IOException {
    return source.mono();
  }

  @Cacheable
  public Object monoAsObject(int n) throws IOException {
    return source.mono();
  }

  @Cacheable
  public Flux<Object> flux(Object x) throws IOException {
    return source.flux();
  }

  @Cacheable(key = "#q.id", condition = "#q.id > 0", unless = "#result == null")
  public Flux<Object> fluxIf(Query q) throws IOException {
    return source.flux();
  }

  @Cacheable(key = "'list ' + #n", sync = true)
  public Flux<Object> fluxSync(int n) throws IOException {
    return source.flux();
  }

  @Cacheable("strict")
  public Flux<Object> fluxStrict(int n) throws IOException {
    return source.flux();
  }

  @Cacheable({"a", "b"})
  public Flux<Object> fluxBoth(Object x) throws IOException {
    return source.flux();
  }

  @CachePut
  public Flux<Object> fluxPut(int n) throws IOException {
    return source.flux();
  }

  @CacheEvict(condition = "#result != null")
  public Flux<Object> fluxEvict(int n) throws IOException {
    return source.flux();
  }

  /** Of a publisher's puts Spring makes only the last, so each call has one. */
  @Caching(
      cacheable = @Cacheable(condition = "#n <= 0"),
      put = @CachePut(cacheNames = "b", condition = "#n > 0"),
      evict = @CacheEvict("strict"))
  public Flux<Object> fluxMixed(int n) throws IOException {
    return Objects.requireNonNullElse(source.flux(), Flux.empty());
  }

  @Cacheable(
      cacheNames = {"a", "foreign"},
      cacheManager = "mixed")
  public Flux<Object> fluxBesideForeign(int n) throws IOException {
    return source.flux();
  }

  @Cacheable(
      cacheNames = {"remote", "a"},
      cacheManager = "mixed")
  public Flux<Object> fluxAfterRemote(Object x) throws IOException {
    return Objects.requireNonNullElse(source.flux(), Flux.empty());
  }

  @Cacheable(
      cacheNames = {"broken", "a"},
      cacheManager = "mixed")
  public Flux<Object> fluxAfterBroken(int n) throws IOException {
    return source.flux();
  }

  @Cacheable
  public Object fluxAsObject(int n) throws IOException {
    return source.flux();
  }

  @Cacheable
  public CompletionStage<Object> stage(int n) throws IOException {
    return source.future();
  }

  @Cacheable(sync = true)
  public CompletionStage<Object> stageSync(int n) throws IOException {
    return source.future();
  }

  @Cacheable
  public Future<Object> plainFuture(int n) throws IOException {
    return source.future();
  }

  @Cacheable
  public Publisher<Object> publisher(int n) throws IOException {
    return source.flux();
  }

  @Cacheable
  public Publisher<Object> monoAsPublisher(int n) throws IOException {
    return source.mono();
  }
}
