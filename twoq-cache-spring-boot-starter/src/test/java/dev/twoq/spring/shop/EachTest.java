package dev.twoq.spring.shop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.twoq.cache.CacheStats;
import dev.twoq.spring.annotation.CacheEvictEach;
import dev.twoq.spring.annotation.CacheableEach;
import dev.twoq.spring.safety.Wrappers;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.CacheConfig;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.cache.concurrent.ConcurrentMapCacheManager;
import org.springframework.cache.interceptor.CacheEvictOperation;
import org.springframework.cache.interceptor.CacheResolver;
import org.springframework.context.annotation.Bean;
import reactor.core.publisher.Mono;

/** What one caller of the annotations for collections sees. */
@Timeout(60)
class EachTest {
  private final Application app = new Application();
  private final Orders orders = app.orders;

  @AfterEach
  void stop() {
    app.close();
  }

  @Test
  void agreesWithAModelOfSingleEntries() {
    Shop shop = app.start(Shop.class);
    Map<Long, Order> model = new HashMap<>();
    Random random = new Random(1);
    for (int step = 0; step < 2000; step++) {
      Long[] ids = random.longs(random.nextInt(7), -3, 40).boxed().toArray(Long[]::new);
      long id = random.nextLong(-3, 40);
      orders.asked.clear();
      switch (random.nextInt(10)) {
        case 0 -> orders.changeUser(id / 10);
        case 1 -> {
          shop.evict(id);
          model.remove(id);
        }
        case 2, 3 -> {
          shop.evictAll(List.of(ids));
          List.of(ids).forEach(model::remove);
        }
        case 4 -> model.put(id, shop.reload(id));
        case 5 -> {
          model.put(id, model.getOrDefault(id, orders.peek(id)));
          assertThat(shop.one(id)).isEqualTo(model.get(id));
        }
        default -> {
          List<Long> missing =
              Stream.of(ids).distinct().filter(each -> !model.containsKey(each)).toList();
          missing.stream()
              .filter(each -> each >= 0)
              .forEach(each -> model.put(each, orders.peek(each)));
          assertThat(List.of(Shop.Many.values()).get(step % 5).call(shop, ids))
              .isEqualTo(
                  Stream.of(ids).distinct().map(model::get).filter(Objects::nonNull).toList());
          assertThat(orders.asked).isEqualTo(missing.isEmpty() ? List.of() : List.of(missing));
        }
      }
      assertThat(Set.copyOf(app.keys())).isEqualTo(model.keySet());
    }
  }

  @Test
  void nullGoesToTheMethodAndAnIterableIsReadOnce() {
    Shop shop = app.start(Shop.class);
    assertThat(shop.map(null)).isNull();
    shop.evictAll(null);
    Iterator<Long> once = List.of(2L, 1L).iterator();
    assertThat(shop.list(() -> once)).extracting(Order::id).containsExactly(2L, 1L);
  }

  @Test
  @Tag("slow")
  void takesAHundredThousandKeys() {
    Shop shop = app.start(Shop.class, "twoq.defaults.size=60000", "twoq.defaults.sync=true");
    List<Long> ids = LongStream.range(0, 100_000).boxed().toList();
    assertThat(List.copyOf(shop.map(ids).keySet())).isEqualTo(ids);
    assertThat(shop.list(ids).stream().map(Order::id).toList()).isEqualTo(ids);
    assertThat(orders.asked.stream().map(List::size)).containsExactly(100_000, 40_000);
    shop.evictAll(ids);
    assertThat(app.keys()).isEmpty();
  }

  @CacheConfig(cacheNames = "c")
  static class Options {
    private final Orders orders;

    Options(Orders orders) {
      this.orders = orders;
    }

    @Cacheable
    public String one(String tenant, long id) {
      return "single";
    }

    @CacheableEach
    public Map<Long, String> byTenant(String tenant, List<Long> ids) {
      return ids.stream().collect(Collectors.toMap(id -> id, id -> tenant + id));
    }

    @CacheableEach(
        cacheNames = {"c", "d"},
        elements = "#ids",
        key = "#root.methodName + #each",
        condition = "#each != 1",
        unless = "#result?.id == 2",
        cacheAbsent = true)
    public Map<Long, Order> picky(Set<String> fields, List<Long> ids) {
      return orders.readMap(ids);
    }

    @CacheableEach(key = "#each", cacheAbsent = true)
    public Map<Object, Object> given(List<Object> ids, Map<Object, Object> result) {
      return result;
    }

    @CacheableEach(resultKey = "#result.user")
    public List<Order> byUser(List<Long> users) {
      return orders.read(List.of(1L, 2L));
    }

    @CacheEvictEach(key = "#each.id", condition = "#each.version == 0")
    public void drain(List<Order> changed, boolean fails) {
      changed.clear();
      if (fails) {
        throw new IllegalStateException();
      }
    }

    @Cacheable
    public String oneOfParts(long id, String... parts) {
      return "single";
    }

    @CacheableEach
    public Map<Long, String> allOfParts(List<Long> ids, String... parts) {
      return Map.of();
    }

    @CacheableEach(cacheResolver = "shards")
    public Map<Long, Order> sharded(List<Long> ids) {
      return orders.readMap(ids);
    }

    @CacheEvictEach(cacheResolver = "shards")
    @CacheEvictEach(key = "'also' + #each")
    public void evictSharded(List<Long> ids) {}

    @Bean
    static CacheResolver shards(CacheManager manager) {
      return call ->
          Stream.concat(
                  Stream.of("shard" + (Long) call.getArgs()[0] % 2),
                  call.getOperation() instanceof CacheEvictOperation
                      ? Stream.of("derived")
                      : Stream.empty())
              .map(manager::getCache)
              .toList();
    }

    @CacheEvictEach(beforeInvocation = true)
    public void failing(List<Long> ids) {
      throw new IllegalStateException();
    }
  }

  @Test
  void theDefaultKeyIsThatOfASingleCallWithTheSameOtherArguments() {
    Options options = app.start(Options.class);
    options.one("a", 1);
    assertThat(options.byTenant("a", List.of(1L, 2L)).values()).containsExactly("single", "a2");
    assertThat(options.byTenant("b", List.of(1L)).values()).containsExactly("b1");
    assertThat(options.one("a", 2)).isEqualTo("a2");
  }

  @Test
  void soItIsWithVarargs() {
    Options options = app.start(Options.class);
    options.oneOfParts(1, "a", "b");
    assertThat(options.allOfParts(List.of(1L), "a", "b")).containsValue("single");
  }

  @Test
  void aResolverIsAskedForEachElementAndEveryEvictionIsMade() {
    Options options = app.start(Options.class);
    assertThat(options.sharded(List.of(1L, 2L, 3L))).containsOnlyKeys(1L, 2L, 3L);
    assertThat(orders.asked).hasSize(1);
    app.core("derived").put(1L, "");
    app.core("c").put("also2", "");
    options.evictSharded(List.of(1L, 2L));
    assertThat(Stream.of("shard0", "shard1", "derived", "c").map(name -> app.core(name).keys()))
        .containsExactly(List.of(), List.of(3L), List.of(), List.of());
  }

  @Test
  void conditionUnlessAndAbsenceHoldForEachElement() {
    Options options = app.start(Options.class);
    List<Long> ids = List.of(-1L, 1L, 2L, 3L);
    assertThat(options.picky(Set.of(), ids)).containsOnlyKeys(1L, 2L, 3L);
    assertThat(app.keys()).containsExactlyInAnyOrder("picky-1", "picky3");
    app.core("c").clear();
    assertThat(options.picky(Set.of(), ids)).containsOnlyKeys(1L, 2L, 3L);
    assertThat(orders.asked).containsExactly(ids, List.of(1L, 2L));
  }

  @Test
  void aResultThatDoesNotFitTheElementsIsNotTakenForAbsence() {
    Options options = app.start(Options.class);
    assertThatThrownBy(() -> options.given(List.of(1L), Map.of(1, "v")))
        .hasMessageContainingAll("Options.given", "java.lang.Long", "java.lang.Integer");
    assertThatThrownBy(() -> options.byUser(List.of(0L)))
        .hasMessageContaining("two values with the same \"#result.user\"");
    assertThat(options.given(List.of("a"), null)).isEmpty();
    assertThat(options.given(List.of("a", "b"), Map.of("A", 1, "b", 2))).containsOnlyKeys("b");
    assertThat(app.keys()).containsExactly("b");
  }

  @Test
  void anEvictionFollowsSuccessUnlessItComesFirst() {
    Options options = app.start(Options.class);
    LongStream.range(1, 4).forEach(id -> app.core("c").put(id, id));
    assertThatThrownBy(() -> options.drain(new ArrayList<>(List.of(new Order(1, 0, 0))), true))
        .isInstanceOf(IllegalStateException.class);
    options.drain(new ArrayList<>(List.of(new Order(2, 0, 0), new Order(1, 0, 7))), false);
    assertThatThrownBy(() -> options.failing(List.of(3L)))
        .isInstanceOf(IllegalStateException.class);
    assertThat(app.keys()).containsExactly(1L);
  }

  @Test
  void aPublishersEvictionComesBeforeItsValue() {
    Shop shop = app.start(Shop.class);
    shop.one(1);
    Mono<String> change = shop.evictAllLater(List.of(1L), Mono.just("done"));
    assertThat(app.keys()).hasSize(1);
    assertThat(change.map(done -> app.keys()).block()).isEmpty();
  }

  @Test
  void aPublisherCanBeRetried() {
    Shop shop = app.start(Shop.class, "twoq.defaults.sync=true");
    shop.one(1);
    orders.afterNextRead(
        () -> {
          throw new IllegalStateException();
        });
    assertThat(shop.mono(List.of(2L, 1L)).retry(1).block())
        .extracting(Order::id)
        .containsExactly(2L, 1L);
  }

  @Test
  void worksThroughAWrapperThatChangesKeysAndValues() {
    Wrappers.wrapManager(app.context, manager -> Wrappers.sealing(manager, () -> "t"));
    Shop shop = app.start(Shop.class, "twoq.defaults.sync=true");
    Orders.Held<Order> single = orders.hold(() -> shop.one(1));
    CompletableFuture<Map<Long, Order>> many = shop.future(List.of(1L, 2L));
    assertThat(single.finish()).isEqualTo(many.join().get(1L));
    assertThat(shop.one(2)).isEqualTo(orders.peek(2));
    assertThat(orders.asked).containsExactly(List.of(1L), List.of(2L));
    shop.evictAll(List.of(1L));
    assertThat(app.keys()).containsExactly("t:2");
  }

  @Test
  void worksOnAnotherProvidersCache() {
    app.context.registerBean(CacheManager.class, () -> new ConcurrentMapCacheManager());
    Shop shop = app.start(Shop.class);
    shop.map(List.of(1L, 2L));
    shop.evictAll(List.of(2L));
    assertThat(Shop.Many.MONO.call(shop, 3L, 2L, 1L))
        .extracting(Order::id)
        .containsExactly(3L, 2L, 1L);
    assertThat(orders.asked).containsExactly(List.of(1L, 2L), List.of(3L, 2L));
  }

  @Test
  void aRunsTimeIsDividedAmongItsKeys() {
    Shop shop = app.start(Shop.class);
    orders.afterNextRead(() -> app.passMinutes(4));
    shop.map(List.of(1L, 2L, 3L, -1L));
    shop.map(List.of(1L));
    CacheStats stats = app.core("c").stats();
    assertThat(List.of(stats.hits(), stats.misses(), stats.loadSuccesses()))
        .containsExactly(1L, 4L, 4L);
    assertThat(stats.loadTime()).hasMinutes(4);
  }
}
