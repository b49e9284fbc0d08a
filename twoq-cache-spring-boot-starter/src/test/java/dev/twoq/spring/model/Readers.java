package dev.twoq.spring.model;

import dev.twoq.spring.annotation.CacheTag;
import dev.twoq.spring.annotation.CacheableEach;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import org.springframework.cache.annotation.CacheConfig;
import org.springframework.cache.annotation.Cacheable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Every kind of cached method. The cache "items" is evicted by key, and the others by tag. */
@CacheConfig(cacheNames = "items")
class Readers {
  static final List<BiFunction<Readers, Integer, Collection<Rows.Row>>> ALL =
      List.of(
          (self, id) -> List.of(self.blocking(id)),
          (self, id) -> List.of(self.optional(id).orElseThrow()),
          (self, id) -> List.of(self.sync(id)),
          (self, id) -> List.of(self.future(id).join()),
          (self, id) -> List.of(self.syncFuture(id).join()),
          (self, id) -> List.of(self.mono(id).block()),
          (self, id) -> List.of(self.syncMono(id).block()),
          (self, id) -> self.flux(id).collectList().block(),
          (self, id) -> self.each(pair(id)).values(),
          (self, id) -> self.eachMono(pair(id)).block().values(),
          (self, id) -> List.of(self.overTheSameKey(self, id)),
          (self, id) -> List.of(self.part(id)),
          (self, id) -> List.of(self.inTwoCaches(id)),
          (self, id) -> self.page(self, id),
          (self, id) -> self.pageMono(self, id).block(),
          (self, id) -> self.site(self, id));

  private final Rows rows;

  Readers(Rows rows) {
    this.rows = rows;
  }

  private static List<Integer> pair(int id) {
    return List.of(id, (id + 1) % Rows.COUNT);
  }

  @Cacheable
  public Rows.Row blocking(int id) {
    return rows.read(id);
  }

  @Cacheable(unless = "#result == null")
  public Optional<Rows.Row> optional(int id) {
    return Optional.of(rows.read(id));
  }

  @Cacheable(sync = true)
  public Rows.Row sync(int id) {
    return rows.read(id);
  }

  @Cacheable
  public CompletableFuture<Rows.Row> future(int id) {
    return CompletableFuture.completedFuture(rows.read(id));
  }

  @Cacheable(sync = true)
  public CompletableFuture<Rows.Row> syncFuture(int id) {
    return CompletableFuture.completedFuture(rows.read(id));
  }

  @Cacheable
  public Mono<Rows.Row> mono(int id) {
    return Mono.fromSupplier(() -> rows.read(id));
  }

  @Cacheable(sync = true)
  public Mono<Rows.Row> syncMono(int id) {
    return Mono.fromSupplier(() -> rows.read(id));
  }

  @Cacheable("lists")
  @CacheTag("'row:' + #id")
  public Flux<Rows.Row> flux(int id) {
    return Mono.fromSupplier(() -> rows.read(id)).flux();
  }

  /** Its loads stay open over other actors' steps, so no blocking reader shares its cache. */
  @Cacheable(cacheNames = "slow", key = "#id")
  @CacheTag("'row:' + #id")
  public CompletableFuture<Rows.Row> slow(int id, Supplier<CompletableFuture<?>> arrival) {
    Rows.Row row = rows.select(id);
    return arrival.get().thenApply(arrived -> row);
  }

  @Cacheable(cacheNames = "slow", key = "#id", sync = true)
  @CacheTag("'row:' + #id")
  public CompletableFuture<Rows.Row> slowSync(int id, Supplier<CompletableFuture<?>> arrival) {
    return slow(id, arrival);
  }

  @CacheableEach
  public Map<Integer, Rows.Row> each(List<Integer> ids) {
    return rows.readAll(ids);
  }

  @CacheableEach
  public Mono<Map<Integer, Rows.Row>> eachMono(List<Integer> ids) {
    return Mono.fromSupplier(() -> rows.readAll(ids));
  }

  @Cacheable(key = "#id")
  public Rows.Row overTheSameKey(Readers self, int id) {
    return self.blocking(id);
  }

  @Cacheable("parts")
  @CacheTag("'row:' + #id")
  public Rows.Row part(int id) {
    return rows.read(id);
  }

  @Cacheable({"parts", "spares"})
  @CacheTag("'row:' + #id")
  public Rows.Row inTwoCaches(int id) {
    return rows.read(id);
  }

  @Cacheable(cacheNames = "parts", key = "#id")
  @CacheTag("'row:' + #id")
  public Mono<Rows.Row> partMono(int id) {
    return Mono.fromSupplier(() -> rows.read(id));
  }

  @Cacheable(cacheNames = "pages", key = "#id")
  public List<Rows.Row> page(Readers self, int id) {
    return pair(id).stream().map(self::part).toList();
  }

  @Cacheable(cacheNames = "pages", key = "#id")
  public Mono<List<Rows.Row>> pageMono(Readers self, int id) {
    return Flux.fromIterable(pair(id)).concatMap(self::partMono).collectList();
  }

  @Cacheable(cacheNames = "sites", key = "#id")
  public List<Rows.Row> site(Readers self, int id) {
    return self.page(self, id);
  }
}
