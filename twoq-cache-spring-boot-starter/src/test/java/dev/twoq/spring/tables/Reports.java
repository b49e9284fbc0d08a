package dev.twoq.spring.tables;

import dev.twoq.spring.annotation.CacheableEach;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.springframework.cache.annotation.CacheConfig;
import org.springframework.cache.annotation.CachePut;
import org.springframework.cache.annotation.Cacheable;
import reactor.core.publisher.Mono;

/** Cached methods of every kind, each of which runs what it is given. */
@CacheConfig(cacheNames = "reports")
class Reports {
  final AtomicInteger runs = new AtomicInteger();

  public int runs() {
    return runs.get();
  }

  private Object run(Supplier<?> source) {
    runs.incrementAndGet();
    return source.get();
  }

  @Cacheable(key = "#key")
  public Object blocking(Object key, Supplier<?> source) {
    return run(source);
  }

  @Cacheable(key = "#key", sync = true)
  public Object sync(Object key, Supplier<?> source) {
    return run(source);
  }

  @Cacheable(key = "#key")
  public CompletableFuture<Object> future(Object key, Supplier<CompletableFuture<Object>> source) {
    runs.incrementAndGet();
    return source.get();
  }

  @Cacheable(key = "#key")
  public Mono<Object> mono(Object key, Supplier<?> source) {
    return Mono.fromSupplier(() -> run(source));
  }

  @Cacheable(key = "#key", sync = true)
  public Mono<Object> syncMono(Object key, Supplier<?> source) {
    return Mono.fromSupplier(() -> run(source));
  }

  @CacheableEach(key = "#each")
  public Map<Object, Object> each(List<Object> keys, Supplier<?> source) {
    Object value = run(source);
    return keys.stream().collect(Collectors.toMap(key -> key, key -> value));
  }

  @CachePut(key = "#key")
  public Object put(Object key, Supplier<?> source) {
    return source.get();
  }

  @Cacheable(cacheNames = "pages", key = "#key")
  public Object page(Object key, Supplier<?> source) {
    return source.get();
  }

  @Cacheable(cacheNames = "untracked", key = "#key")
  public Object untracked(Object key, Supplier<?> source) {
    return source.get();
  }

  /** Calls one of the kinds of method that share their entries. */
  static Object call(Reports reports, int kind, Object key, Supplier<?> source) {
    return switch (kind) {
      case 0 -> reports.blocking(key, source);
      case 1 -> reports.sync(key, source);
      case 2 -> reports.future(key, () -> CompletableFuture.completedFuture(source.get())).join();
      case 3 -> reports.mono(key, source).block();
      case 4 -> reports.each(List.of(key), source).get(key);
      default -> reports.syncMono(key, source).block();
    };
  }
}
