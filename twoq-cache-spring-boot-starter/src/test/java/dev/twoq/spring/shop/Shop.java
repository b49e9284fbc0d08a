package dev.twoq.spring.shop;

import dev.twoq.spring.annotation.CacheEvictEach;
import dev.twoq.spring.annotation.CacheEvictTag;
import dev.twoq.spring.annotation.CacheableEach;
import dev.twoq.spring.internal.support.Futures;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.springframework.cache.annotation.CacheConfig;
import org.springframework.cache.annotation.CacheEvict;
import org.springframework.cache.annotation.CachePut;
import org.springframework.cache.annotation.Cacheable;
import reactor.core.publisher.Mono;

/** Every way to cache the {@link Orders}. Those that read have tags only in {@link TaggedShop}. */
@CacheConfig(cacheNames = "c")
public class Shop {
  final Orders orders;

  public Shop(Orders orders) {
    this.orders = orders;
  }

  /** The forms of a call for many. */
  public enum Many {
    MAP,
    LIST,
    SET,
    FUTURE,
    MONO;

    public List<Order> call(Shop shop, Long... ids) {
      List<Long> asked = Arrays.asList(ids);
      return List.copyOf(
          switch (this) {
            case MAP -> shop.map(asked).values();
            case LIST -> shop.list(asked);
            case SET -> shop.set(new LinkedHashSet<>(asked));
            case FUTURE -> Futures.join(shop.future(asked)).values();
            case MONO -> shop.mono(asked).block();
          });
    }
  }

  @Cacheable
  public Order one(long id) {
    return orders.readOne(id);
  }

  @Cacheable(sync = true)
  public Order oneInSync(long id) {
    return orders.readOne(id);
  }

  @CachePut(key = "#id")
  public Order reload(long id) {
    return orders.readOne(id);
  }

  @CacheableEach
  public Map<Long, Order> map(Collection<Long> ids) {
    return ids == null ? null : orders.readMap(ids);
  }

  @CacheableEach(resultKey = "#result.id")
  public List<Order> list(Iterable<Long> ids) {
    return orders.read(ids);
  }

  @CacheableEach(resultKey = "#result.id")
  public Set<Order> set(Set<Long> ids) {
    return Set.copyOf(orders.read(ids));
  }

  @CacheableEach
  public CompletableFuture<Map<Long, Order>> future(List<Long> ids) {
    return Mono.fromSupplier(() -> orders.readMap(ids)).toFuture();
  }

  @CacheableEach(resultKey = "#result.id")
  public Mono<List<Order>> mono(List<Long> ids) {
    return Mono.fromSupplier(() -> orders.read(ids));
  }

  @CacheEvict
  public void evict(long id) {}

  @CacheEvictEach
  public void evictAll(Collection<Long> ids) {}

  @CacheEvictEach(key = "#each")
  public Mono<String> evictAllLater(Collection<Long> ids, Mono<String> change) {
    return change;
  }

  @CacheEvictTag("'user:' + #user")
  public void rename(long user) {
    orders.changeUser(user);
  }
}
