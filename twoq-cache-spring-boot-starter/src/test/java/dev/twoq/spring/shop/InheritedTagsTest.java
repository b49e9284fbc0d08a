package dev.twoq.spring.shop;

import static org.assertj.core.api.Assertions.assertThat;

import dev.twoq.spring.annotation.CacheTag;
import dev.twoq.spring.annotation.CacheableEach;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.cache.annotation.CacheConfig;
import org.springframework.cache.annotation.CachePut;
import org.springframework.cache.annotation.Cacheable;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** An entry has the tags of the cached calls that were made during its load. */
@Timeout(30)
class InheritedTagsTest {
  private final Application app = new Application();

  @CacheConfig(cacheNames = "pages")
  static class Pages {
    @Cacheable(key = "#p0")
    public Object page(String name, Supplier<?> parts) {
      return Objects.toString(parts.get());
    }

    @Cacheable(key = "#p0", sync = true)
    public Object syncPage(String name, Supplier<?> parts) {
      return parts.get();
    }

    @CachePut(key = "#p0")
    public Object putPage(String name, Supplier<?> parts) {
      return parts.get();
    }

    @CacheableEach(key = "#each")
    public Map<String, Object> manyPages(List<String> names, Supplier<?> parts) {
      return Map.of(names.get(0), parts.get());
    }

    @Cacheable(key = "#p0")
    public Mono<?> monoPage(String name, Mono<?> parts) {
      return parts;
    }

    @Cacheable(key = "#p0")
    public CompletableFuture<?> futurePage(String name, Supplier<CompletableFuture<?>> parts) {
      return parts.get();
    }

    @Cacheable(
        cacheNames = "parts",
        key = "#p0",
        condition = "#p0 != 'skipped'",
        unless = "#p0 == 'rejected'")
    @CacheTag("#p0")
    public Mono<String> part(String name) {
      return Mono.just(name);
    }

    @Cacheable(cacheNames = "parts", key = "#p0")
    @CacheTag("#p0")
    public CompletableFuture<?> futurePart(String name, CompletableFuture<?> source) {
      return source;
    }
  }

  private TaggedShop shop;
  private Pages pages;

  @AfterEach
  void stop() {
    app.close();
  }

  private void start(String... properties) {
    app.context.registerBean(Pages.class);
    shop = app.start(TaggedShop.class, properties);
    pages = app.context.getBean(Pages.class);
  }

  private List<Object> cachedPages() {
    return app.core("pages").keys();
  }

  @ParameterizedTest
  @EnumSource
  void fromAMissAndFromAHitAtAnyDepth(TaggedShop.Store store) {
    start();
    pages.page("from a miss", () -> store.call(shop, 10));
    pages.page("from a hit", () -> store.call(shop, 10));
    pages.syncPage("sync", () -> store.call(shop, 10));
    pages.putPage("put", () -> store.call(shop, 10));
    pages.manyPages(List.of("each"), () -> store.call(shop, 10));
    pages.page("over a hit", () -> pages.page("from a hit", () -> null));
    pages.page("over a miss", () -> pages.page("middle", () -> store.call(shop, 11)));
    pages.page("other user", () -> store.call(shop, 20));
    assertThat(cachedPages()).hasSize(9);
    shop.rename(1);
    assertThat(cachedPages()).containsExactly("other user");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void throughAPublisherOnOtherThreads(boolean sync) {
    start("twoq.defaults.sync=" + sync);
    for (String page : List.of("miss", "hit")) {
      Mono<?> later = Mono.just(1).publishOn(Schedulers.parallel());
      pages.monoPage(page, later.flatMap(one -> pages.part("a"))).block();
      pages.monoPage(page + " of many", later.flatMap(one -> shop.mono(List.of(10L)))).block();
      pages.monoPage(page + " in sync", later.flatMap(one -> shop.oneMono(20))).block();
    }
    shop.evictTags("unrelated");
    assertThat(cachedPages()).hasSize(6);
    shop.evictTags(List.of("a", "user:1", "user:2"));
    assertThat(cachedPages()).isEmpty();
  }

  @Test
  void throughTheLaterStagesOfAFuture() {
    start();
    CompletableFuture<String> source = new CompletableFuture<>();
    CompletableFuture<?> page =
        pages.futurePage("page", () -> pages.futurePart("a", source).thenApply(a -> shop.one(10)));
    source.complete("a");
    page.join();
    assertThat(cachedPages()).hasSize(1);
    shop.rename(1);
    assertThat(cachedPages()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"skipped", "rejected"})
  void fromAResultThatIsNotCached(String part) {
    start();
    pages.page("page", () -> pages.part(part).block());
    assertThat(cachedPages()).hasSize(1);
    shop.evictTags(part);
    assertThat(cachedPages()).isEmpty();
  }

  @Test
  void fromAnotherCallersLoadAndFromAStaleValue() {
    start("twoq.defaults.sync=true", "twoq.caches.c.ttl=1m", "twoq.caches.c.stale-if-error=1h");
    Orders.Held<Order> leader = app.orders.hold(() -> shop.one(10));
    CompletableFuture<Object> waiter =
        Orders.waiting(() -> pages.page("waited", () -> shop.one(10)));
    leader.finish();
    waiter.join();
    app.passMinutes(2);
    app.orders.afterNextRead(
        () -> {
          throw new IllegalStateException("down");
        });
    pages.page("stale", () -> shop.one(10));
    shop.rename(2);
    assertThat(cachedPages()).hasSize(2);
    shop.rename(1);
    assertThat(cachedPages()).isEmpty();
  }

  @Test
  void aPageIsNotStoredIfAPartIsEvictedDuringItsLoad() {
    start();
    shop.one(10);
    pages.page(
        "page",
        () -> {
          Order order = shop.one(10);
          shop.rename(1);
          return order;
        });
    assertThat(cachedPages()).isEmpty();
  }

  @Test
  void pastTheLimitAnyEvictionOfATagRemovesIt() {
    start();
    List<Long> ids = LongStream.range(0, 1000).map(user -> user * 10).boxed().toList();
    for (long user : List.of(0L, 999L)) {
      pages.page("large", () -> shop.map(ids));
      pages.page("over it", () -> pages.page("large", () -> null));
      assertThat(cachedPages()).hasSize(2);
      shop.rename(user);
      assertThat(cachedPages()).isEmpty();
    }
  }
}
