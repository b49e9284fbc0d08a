package dev.twoq.spring.model;

import dev.twoq.spring.annotation.CacheEvictEach;
import dev.twoq.spring.annotation.CacheEvictTag;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.CacheConfig;
import org.springframework.cache.annotation.CacheEvict;
import org.springframework.cache.annotation.CachePut;
import org.springframework.cache.annotation.Caching;
import org.springframework.transaction.annotation.Transactional;
import reactor.core.publisher.Mono;

/** Every way to tell the cache "items" of a write. Each also evicts the row's tag. */
@CacheConfig(cacheNames = "items")
class Writers {
  interface Way {
    void write(Writers writers, int id, long version);
  }

  static final List<Way> ALL =
      List.of(
          Writers::evict,
          Writers::evictFirst,
          Writers::evictInOwnTransaction,
          Writers::clear,
          Writers::put,
          Writers::putInOwnTransaction,
          Writers::clearAndPut,
          Writers::byHand,
          (self, id, version) -> self.evictEach(List.of(id), version),
          (self, id, version) -> self.evictFuture(id, version).join(),
          (self, id, version) -> self.putMono(id, version).block());

  @Retention(RetentionPolicy.RUNTIME)
  @CacheEvictTag("'row:' + #p0")
  @interface EvictsItsTag {}

  private final Rows rows;
  private final CacheManager caches;

  Writers(Rows rows, CacheManager caches) {
    this.rows = rows;
    this.caches = caches;
  }

  @CacheEvict(key = "#id")
  @EvictsItsTag
  public void evict(int id, long version) {
    rows.write(id, version);
  }

  @CacheEvict(key = "#id", beforeInvocation = true)
  @CacheEvictTag(value = "'row:' + #id", beforeInvocation = true)
  @Transactional
  public void evictFirst(int id, long version) {
    rows.write(id, version);
  }

  @CacheEvict(key = "#id")
  @EvictsItsTag
  @Transactional
  public void evictInOwnTransaction(int id, long version) {
    rows.write(id, version);
  }

  @CacheEvict(allEntries = true)
  @EvictsItsTag
  public void clear(int id, long version) {
    rows.write(id, version);
  }

  @CachePut(key = "#id")
  @EvictsItsTag
  public Rows.Row put(int id, long version) {
    return rows.write(id, version);
  }

  @CachePut(key = "#id")
  @EvictsItsTag
  @Transactional
  public Rows.Row putInOwnTransaction(int id, long version) {
    return rows.write(id, version);
  }

  @Caching(
      evict = @CacheEvict(allEntries = true, beforeInvocation = true),
      put = @CachePut(key = "#id"))
  @EvictsItsTag
  @Transactional
  public Rows.Row clearAndPut(int id, long version) {
    return rows.write(id, version);
  }

  @EvictsItsTag
  public void byHand(int id, long version) {
    rows.write(id, version);
    caches.getCache("items").evictIfPresent(id);
  }

  @CacheEvictEach(key = "#each")
  @CacheEvictTag("'row:' + #each")
  public void evictEach(List<Integer> ids, long version) {
    rows.write(ids.get(0), version);
  }

  @CacheEvict(key = "#id")
  @EvictsItsTag
  public CompletableFuture<Rows.Row> evictFuture(int id, long version) {
    return CompletableFuture.completedFuture(rows.write(id, version));
  }

  @CachePut(key = "#id")
  @EvictsItsTag
  public Mono<Rows.Row> putMono(int id, long version) {
    return Mono.fromSupplier(() -> rows.write(id, version));
  }
}
