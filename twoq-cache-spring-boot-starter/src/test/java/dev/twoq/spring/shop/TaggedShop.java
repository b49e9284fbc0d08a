package dev.twoq.spring.shop;

import dev.twoq.spring.annotation.CacheEvictTag;
import dev.twoq.spring.annotation.CacheTag;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import org.springframework.cache.annotation.CachePut;
import org.springframework.cache.annotation.Cacheable;
import reactor.core.publisher.Mono;

/** Tags each order with its user. */
public class TaggedShop extends Shop {
  @Retention(RetentionPolicy.RUNTIME)
  @CacheTag("'user:' + #result.user")
  @interface ByUser {}

  public TaggedShop(Orders orders) {
    super(orders);
  }

  /** Every call that stores one order. */
  public enum Store {
    PLAIN((shop, id) -> shop.one(id)),
    SYNC((shop, id) -> shop.oneInSync(id)),
    PUT((shop, id) -> shop.reload(id)),
    OPTIONAL((shop, id) -> shop.optional(id).orElse(null)),
    FUTURE((shop, id) -> shop.oneLater(id).join()),
    SYNC_MONO((shop, id) -> shop.oneMono(id).block()),
    EACH((shop, id) -> shop.map(List.of(id)).get(id)),
    EACH_MONO((shop, id) -> shop.mono(List.of(id)).block().stream().findFirst().orElse(null));

    @SuppressWarnings("ImmutableEnumChecker")
    private final BiFunction<TaggedShop, Long, Order> call;

    Store(BiFunction<TaggedShop, Long, Order> call) {
      this.call = call;
    }

    public Order call(TaggedShop shop, long id) {
      return call.apply(shop, id);
    }
  }

  @Cacheable
  @ByUser
  public Optional<Order> optional(long id) {
    return Optional.ofNullable(orders.readOne(id));
  }

  @Cacheable
  @ByUser
  public CompletableFuture<Order> oneLater(long id) {
    return CompletableFuture.completedFuture(orders.readOne(id));
  }

  @Cacheable(sync = true)
  @ByUser
  public Mono<Order> oneMono(long id) {
    return Mono.fromSupplier(() -> orders.readOne(id));
  }

  @Cacheable(cacheNames = "other", key = "#key")
  @CacheTag({"#tags", "#root.args[0] == 'extra' ? 'extra' : null"})
  public String anything(String key, Object tags) {
    return key;
  }

  @CachePut(cacheNames = "other", key = "#key")
  @CacheTag("#tags")
  public String putAnything(String key, Object tags) {
    return key;
  }

  @Cacheable(
      cacheNames = {"before", "other"},
      key = "#key")
  @ByUser
  public Order builtOn(String key, Supplier<Order> inner) {
    return inner.get();
  }

  @CacheEvictTag("#tags")
  public void evictTags(Object tags) {}

  @Override
  @ByUser
  public Order one(long id) {
    return super.one(id);
  }

  @Override
  @ByUser
  public Order oneInSync(long id) {
    return super.oneInSync(id);
  }

  @Override
  @ByUser
  public Order reload(long id) {
    return super.reload(id);
  }

  @Override
  @ByUser
  public Map<Long, Order> map(Collection<Long> ids) {
    return super.map(ids);
  }

  @Override
  @ByUser
  public List<Order> list(Iterable<Long> ids) {
    return super.list(ids);
  }

  @Override
  @ByUser
  public Set<Order> set(Set<Long> ids) {
    return super.set(ids);
  }

  @Override
  @ByUser
  public CompletableFuture<Map<Long, Order>> future(List<Long> ids) {
    return super.future(ids);
  }

  @Override
  @ByUser
  public Mono<List<Order>> mono(List<Long> ids) {
    return super.mono(ids);
  }
}
