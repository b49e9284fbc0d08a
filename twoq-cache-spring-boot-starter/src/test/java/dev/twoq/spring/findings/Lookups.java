package dev.twoq.spring.findings;

import dev.twoq.spring.annotation.CacheTag;
import dev.twoq.spring.annotation.CacheableEach;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.springframework.cache.annotation.CacheConfig;
import org.springframework.cache.annotation.CacheEvict;
import org.springframework.cache.annotation.CachePut;
import org.springframework.cache.annotation.Cacheable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Cached methods of every kind, whose results the caller supplies. */
@CacheConfig(cacheNames = "c")
class Lookups {
  /** Each way to call them, as a blocking call. */
  enum Style {
    PLAIN,
    SYNC,
    OPTIONAL,
    FUTURE,
    SYNC_FUTURE,
    MONO,
    SYNC_MONO,
    FLUX,
    EACH,
    EACH_FUTURE,
    EACH_MONO,
    RESOLVED;

    Object call(Lookups methods, Object key, Supplier<Object> source) {
      return switch (this) {
        case PLAIN -> methods.plain(key, source);
        case SYNC -> methods.sync(key, source);
        case OPTIONAL -> methods.optional(key, source).orElse(null);
        case FUTURE -> methods.future(key, source).join();
        case SYNC_FUTURE -> methods.syncFuture(key, source).join();
        case MONO -> methods.mono(key, source).block();
        case SYNC_MONO -> methods.syncMono(key, source).block();
        case FLUX -> methods.flux(key, source).blockLast();
        case EACH -> methods.each(List.of(key), source).get(key);
        case EACH_FUTURE -> methods.eachFuture(List.of(key), source).join().get(key);
        case EACH_MONO -> methods.eachMono(List.of(key), source).block().get(key);
        case RESOLVED -> methods.withRoot(key, source);
      };
    }
  }

  @Cacheable(key = "#p0")
  public Object plain(Object key, Supplier<Object> source) {
    return source.get();
  }

  @Cacheable(key = "#root.args[0]")
  public Object withRoot(Object key, Supplier<Object> source) {
    return source.get();
  }

  @Cacheable(key = "#p0", sync = true)
  public Object sync(Object key, Supplier<Object> source) {
    return source.get();
  }

  @Cacheable(key = "#p0")
  public Optional<Object> optional(Object key, Supplier<Object> source) {
    return Optional.ofNullable(source.get());
  }

  @Cacheable(key = "#p0")
  public CompletableFuture<Object> future(Object key, Supplier<Object> source) {
    return CompletableFuture.supplyAsync(source);
  }

  @Cacheable(key = "#p0", sync = true)
  public CompletableFuture<Object> syncFuture(Object key, Supplier<Object> source) {
    return CompletableFuture.supplyAsync(source);
  }

  @Cacheable(key = "#p0")
  public Mono<Object> mono(Object key, Supplier<Object> source) {
    return Mono.fromSupplier(source);
  }

  @Cacheable(key = "#p0", sync = true)
  public Mono<Object> syncMono(Object key, Supplier<Object> source) {
    return Mono.fromSupplier(source);
  }

  @Cacheable(key = "#p0")
  public Flux<Object> flux(Object key, Supplier<Object> source) {
    return Flux.concat(Mono.just("first"), Mono.fromSupplier(source));
  }

  @CacheableEach(key = "#each")
  public Map<Object, Object> each(List<Object> keys, Supplier<Object> source) {
    return mapOf(keys, source);
  }

  @CacheableEach(key = "#each")
  public CompletableFuture<Map<Object, Object>> eachFuture(
      List<Object> keys, Supplier<Object> source) {
    return CompletableFuture.supplyAsync(() -> mapOf(keys, source));
  }

  @CacheableEach(key = "#each")
  public Mono<Map<Object, Object>> eachMono(List<Object> keys, Supplier<Object> source) {
    return Mono.fromSupplier(() -> mapOf(keys, source));
  }

  private static Map<Object, Object> mapOf(List<Object> keys, Supplier<Object> source) {
    Map<Object, Object> values = new HashMap<>();
    keys.forEach(key -> values.put(key, source.get()));
    return values;
  }

  @Cacheable(key = "#p0")
  public String greeting(long id, String language, Supplier<String> source) {
    return source.get() + (language.startsWith("x") ? "" : language);
  }

  @Cacheable(key = "#p0", unless = "#result == 'uncached'")
  @CacheTag("'tag:' + #result")
  public Object tagged(Object key, Supplier<Object> source) {
    return source.get();
  }

  @Cacheable(
      cacheNames = {"first", "c"},
      key = "#p0")
  public Object inTwoCaches(Object key, Supplier<Object> source) {
    return source.get();
  }

  @CacheableEach(key = "#each.toLowerCase()")
  public Map<Object, Object> eachInAnyCase(List<Object> keys, Supplier<Object> source) {
    return mapOf(keys, source);
  }

  @CachePut(key = "#p0")
  public Object put(Object key, Object value) {
    return value;
  }

  @CacheEvict(key = "#p0")
  public void write(Object key, Runnable change) {
    change.run();
  }
}
