package dev.twoq.spring.shop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.twoq.cache.RemovalListener;
import dev.twoq.spring.TwoQCacheManager;
import dev.twoq.spring.annotation.CacheEvictTag;
import dev.twoq.spring.annotation.CacheTag;
import dev.twoq.spring.safety.Wrappers;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.cache.concurrent.ConcurrentMapCacheManager;
import org.springframework.cache.interceptor.SimpleKey;
import org.springframework.cache.support.CompositeCacheManager;
import org.springframework.cache.support.NoOpCacheManager;
import org.springframework.cache.transaction.TransactionAwareCacheManagerProxy;
import reactor.core.publisher.Flux;

/** Tags on one instance. */
@Timeout(60)
class TagsTest {
  private final Application app = new Application();
  private final Orders orders = app.orders;

  @AfterEach
  void stop() {
    app.close();
  }

  @ParameterizedTest
  @EnumSource
  void aTagRemovesItsEntriesInEveryCacheAndFencesACallInFlight(TaggedShop.Store store) {
    TaggedShop shop = app.start(TaggedShop.class);
    LongStream.of(10, 11, 20, -1).forEach(id -> store.call(shop, id));
    shop.anything("gone", List.of("x", "user:1"));
    shop.anything("kept", "x");
    shop.rename(1);
    assertThat(app.keys()).contains(20L).doesNotContain(10L, 11L);
    assertThat(app.core("other").keys()).containsExactly("kept");

    orders.afterNextRead(() -> shop.rename(3));
    assertThat(store.call(shop, 30).version()).isZero();
    orders.afterNextRead(() -> shop.rename(3));
    store.call(shop, 40);
    assertThat(app.keys()).contains(40L).doesNotContain(30L);
    store.call(shop, 30);
    assertThat(app.core("c").peek(30L)).isEqualTo(orders.peek(30));
  }

  @Test
  void aCallerThatJoinsALoadAfterTheEvictionDoesNotGetItsResult() {
    TaggedShop shop = app.start(TaggedShop.class, "twoq.defaults.sync=true");
    long id = 0;
    for (TaggedShop.Store store : EnumSet.complementOf(EnumSet.of(TaggedShop.Store.PUT))) {
      long own = ++id;
      Orders.Held<Order> early = orders.hold(() -> store.call(shop, own));
      shop.rename(0);
      CompletableFuture<Order> late = Orders.waiting(() -> store.call(shop, own));
      assertThat(early.finish()).isNotEqualTo(orders.peek(own));
      assertThat(late.join()).as(store.name()).isEqualTo(orders.peek(own));
      assertThat(app.core("c").peek(own)).isEqualTo(orders.peek(own));
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void nobodyReadsAVersionFromBeforeAnEvictionThatHasReturned(boolean sync) {
    TaggedShop shop = app.start(TaggedShop.class, "twoq.defaults.sync=" + sync);
    AtomicInteger evicted = new AtomicInteger();
    List<CompletableFuture<Void>> readers =
        IntStream.range(0, 3)
            .mapToObj(
                seed ->
                    CompletableFuture.runAsync(
                        () -> {
                          Random random = new Random(seed);
                          for (int step = 0; step < 3000; step++) {
                            int least = evicted.get();
                            assertThat(
                                    List.of(TaggedShop.Store.values())
                                        .get(random.nextInt(8))
                                        .call(shop, random.nextInt(3))
                                        .version())
                                .isGreaterThanOrEqualTo(least);
                            orders.asked.clear();
                          }
                        },
                        task -> new Thread(task).start()))
            .toList();
    while (!readers.stream().allMatch(CompletableFuture::isDone)) {
      shop.rename(0);
      evicted.incrementAndGet();
    }
    readers.forEach(CompletableFuture::join);
  }

  @Test
  void aValueBuiltOnAnEntryThatIsAboutToGoIsNotStored() {
    AtomicReference<Runnable> onRemoval = new AtomicReference<>(() -> {});
    RemovalListener<Object, Object> listener = (key, value, cause) -> onRemoval.get().run();
    app.context.registerBean("listener", RemovalListener.class, () -> listener);
    TaggedShop shop = app.start(TaggedShop.class, "twoq.defaults.removal-listener=listener");
    shop.builtOn("first", () -> shop.one(1));
    AtomicInteger built = new AtomicInteger();
    onRemoval.set(() -> shop.builtOn("during " + built.incrementAndGet(), () -> shop.one(1)));
    shop.rename(0);
    assertThat(built).hasValue(3);
    for (String name : List.of("before", "c", "other")) {
      assertThat(app.core(name).values()).as(name).isEmpty();
    }
  }

  @Test
  void anEntryHasTheTagsOfItsLastWrite() {
    TaggedShop shop = app.start(TaggedShop.class);
    shop.anything("k", "old");
    shop.putAnything("k", new Object[] {7L, TimeUnit.DAYS, null});
    shop.anything("extra", null);
    TwoQCacheManager manager = app.context.getBean(TwoQCacheManager.class);
    manager.evictTag("old");
    manager.evictTag("extra");
    assertThat(app.core("other").keys()).containsExactly("k");
    shop.evictTags(7);
    assertThat(app.core("other").keys()).isEmpty();
  }

  @Test
  void aTagPastTheLimitsIsRefusedWithoutBeingQuoted() {
    TaggedShop shop = app.start(TaggedShop.class);
    List<Integer> most = IntStream.range(0, 256).boxed().toList();
    Map<Object, String> refusals =
        Map.of(
            "secret".repeat(50),
            "has 300 characters, but it must have 1 to 256",
            "",
            "has 0 characters",
            (Iterable<Integer>) () -> Stream.iterate(0, i -> i + 1).iterator(),
            "more than 256 tags",
            new Object(),
            "is a java.lang.Object");
    refusals.forEach(
        (tags, message) -> {
          assertThatThrownBy(() -> shop.anything("k", tags))
              .hasMessageContainingAll("TaggedShop.anything(String, Object)", message)
              .hasMessageNotContaining("secret");
          shop.anything("k", most);
          assertThatThrownBy(() -> shop.putAnything("k", tags)).hasMessageContaining(message);
          assertThat(app.core("other").keys()).isEmpty();
        });
    shop.anything("k", "x".repeat(256));
    assertThatThrownBy(() -> shop.evictTags(List.of("", "x".repeat(256))))
        .hasMessageContaining("@CacheEvictTag");
    assertThat(app.core("other").keys()).isEmpty();
    assertThatThrownBy(() -> app.context.getBean(TwoQCacheManager.class).evictTag(""))
        .hasMessageContaining("1 to 256");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void anEvictionWaitsForTheCommitAndSoDoTheTagsOfAPut(boolean springsProxy) {
    if (springsProxy) {
      Wrappers.wrapManager(app.context, TransactionAwareCacheManagerProxy::new);
    }
    TaggedShop shop = app.start(TaggedShop.class, "twoq.transaction-aware=" + !springsProxy);
    shop.one(10);
    for (boolean commits : List.of(false, true)) {
      Application.transactions()
          .executeWithoutResult(
              status -> {
                shop.one(11);
                shop.rename(1);
                shop.reload(12);
                shop.reload(20);
                assertThat(app.keys()).containsExactly(10L);
                if (!commits) {
                  status.setRollbackOnly();
                }
              });
      assertThat(app.keys()).containsExactly(commits ? 20L : 10L);
    }
    shop.rename(2);
    assertThat(app.keys()).isEmpty();
  }

  @Test
  void tagsReachAManagerThatIsNoBeanThroughItsWrapper() {
    TwoQCacheManager hidden = new TwoQCacheManager();
    app.context.registerBean(CacheManager.class, () -> Wrappers.sealing(hidden, () -> "t"));
    TaggedShop shop = app.start(TaggedShop.class);
    orders.afterNextRead(() -> shop.rename(1));
    shop.reload(10);
    shop.one(21);
    shop.oneInSync(22);
    shop.reload(23);
    shop.map(List.of(24L, 30L));
    assertThat(app.keys()).hasSize(5);
    shop.rename(2);
    assertThat(app.keys()).containsExactly("t:30");
  }

  @Test
  void aPutThatLosesItsTagsInAWrapperDoesNotStay() {
    Wrappers.wrapManager(
        app.context,
        manager -> Wrappers.sealing(new TransactionAwareCacheManagerProxy(manager), () -> "t"));
    TaggedShop shop = app.start(TaggedShop.class);
    Application.transactions().executeWithoutResult(status -> shop.reload(10));
    shop.rename(1);
    assertThat(app.keys()).isEmpty();
  }

  @Test
  void anotherProvidersCacheIsRefusedUnlessItKeepsNothing() {
    CompositeCacheManager others =
        new CompositeCacheManager(new ConcurrentMapCacheManager("c"), new NoOpCacheManager());
    app.context.registerBean(CacheManager.class, () -> others);
    TaggedShop shop = app.start(TaggedShop.class);
    assertThatThrownBy(() -> shop.one(1))
        .hasMessageContainingAll("cache 'c'", "only the caches of a TwoQCacheManager");
    assertThatThrownBy(() -> shop.map(List.of(1L))).hasMessageContaining("cache 'c'");
    assertThat(shop.anything("k", "t")).isEqualTo("k");
  }

  @Retention(RetentionPolicy.RUNTIME)
  @CacheTag("'composed'")
  @CacheEvictTag("'other'")
  @interface Composed {}

  @Test
  void aComposedAnnotationAddsToADirectOne() {
    app.context.registerBean(Changes.class);
    TaggedShop shop = app.start(TaggedShop.class);
    for (String tag : List.of("direct", "composed")) {
      shop.anything("other", "other");
      shop.anything("third", "third");
      app.context.getBean(Changes.class).twice();
      assertThat(app.core("other").keys()).containsExactly(SimpleKey.EMPTY);
      shop.evictTags(tag);
      assertThat(app.core("other").keys()).isEmpty();
    }
  }

  @Test
  void anEvictionMayNameATagForEachOfManyElements() {
    app.context.registerBean(Changes.class);
    TaggedShop shop = app.start(TaggedShop.class);
    shop.map(List.of(10L, 999_990L, 1_000_000L));
    Changes changes = app.context.getBean(Changes.class);
    changes.drain(null);
    changes.drain(new ArrayList<>(LongStream.range(0, 100_000).boxed().toList()));
    assertThat(app.keys()).containsExactly(1_000_000L);
  }

  static class Changes {
    @Cacheable("other")
    @CacheTag("'direct'")
    @CacheEvictTag("'third'")
    @Composed
    public String twice() {
      return "";
    }

    @CacheEvictTag("'user:' + #each")
    public void drain(List<Long> users) {
      Optional.ofNullable(users).ifPresent(List::clear);
    }

    @CacheEvictTag("#result")
    public CompletableFuture<String> later(CompletableFuture<String> tag) {
      return tag;
    }

    @CacheEvictTag("#result")
    public Flux<String> each(String... tags) {
      return Flux.just(tags);
    }

    @CacheEvictTag(value = "#tag", beforeInvocation = true)
    public void first(String tag) {
      throw new IllegalStateException();
    }

    @CacheEvictTag("#tag")
    public void failing(String tag) {
      throw new IllegalStateException();
    }
  }

  @Test
  void anEvictionFollowsSuccessUnlessItComesFirst() {
    app.context.registerBean(Changes.class);
    TaggedShop shop = app.start(TaggedShop.class);
    Changes changes = app.context.getBean(Changes.class);
    Stream.of("a", "b", "c", "d", "e").forEach(tag -> shop.anything(tag, tag));
    CompletableFuture<String> change = new CompletableFuture<>();
    changes.later(change).cancel(false);
    Flux<String> several = changes.each("b", "c");
    assertThatThrownBy(() -> changes.first("d")).isInstanceOf(IllegalStateException.class);
    assertThatThrownBy(() -> changes.failing("e")).isInstanceOf(IllegalStateException.class);
    assertThat(app.core("other").keys()).containsExactlyInAnyOrder("a", "b", "c", "e");
    change.complete("a");
    several.blockLast();
    assertThat(app.core("other").keys()).containsExactly("e");
  }
}
