package dev.twoq.spring.shop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.twoq.spring.safety.Wrappers;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.cache.transaction.TransactionAwareCacheManagerProxy;

/** What a single key is promised holds for each key of a collection. */
@Timeout(20)
class EachGuaranteesTest {
  private static final String SYNC = "twoq.defaults.sync=true";
  private final RuntimeException down = new IllegalStateException("down");

  private final Application app = new Application();
  private final Orders orders = app.orders;

  @AfterEach
  void stop() {
    app.close();
  }

  private void failFromNowOn() {
    orders.afterRead =
        ids -> {
          throw down;
        };
  }

  @ParameterizedTest
  @EnumSource
  void anEvictionKeepsOutOnlyItsOwnKey(Shop.Many many) {
    Shop shop = app.start(Shop.class);
    orders.afterNextRead(() -> shop.evictAll(List.of(2L)));
    assertThat(many.call(shop, 1L, 2L, 3L)).hasSize(3);
    assertThat(app.keys()).containsExactlyInAnyOrder(1L, 3L);
  }

  @ParameterizedTest
  @EnumSource
  void anOverlappingCallLoadsItsOwnKeysAndWaitsForTheRest(Shop.Many many) {
    Shop shop = app.start(Shop.class, SYNC);
    Orders.Held<List<Order>> first = orders.hold(() -> many.call(shop, 1L, 2L, -1L));
    CompletableFuture<List<Order>> second = Orders.waiting(() -> many.call(shop, -1L, 3L, 2L));
    CompletableFuture<Order> single = Orders.waiting(() -> shop.oneInSync(1));
    first.finish();
    assertThat(second.join()).extracting(Order::id).containsExactly(3L, 2L);
    assertThat(single.join()).isEqualTo(orders.peek(1));
    assertThat(orders.asked).containsExactly(List.of(1L, 2L, -1L), List.of(3L));
  }

  @Test
  void aFailureIsSharedUnlessItIsThatOfASingleKey() {
    Shop shop = app.start(Shop.class, SYNC);
    Orders.Held<?> many = orders.hold(() -> shop.map(List.of(1L)));
    CompletableFuture<?> blocked = Orders.waiting(() -> shop.map(List.of(1L)));
    CompletableFuture<?> later = shop.future(List.of(1L));
    many.fail(down);
    List.of(many.result(), blocked, later)
        .forEach(call -> assertThatThrownBy(call::join).cause().isSameAs(down));
    Orders.Held<?> single = orders.hold(() -> shop.one(1));
    CompletableFuture<Map<Long, Order>> own = shop.future(List.of(1L));
    single.fail(down);
    assertThat(own.join()).containsOnlyKeys(1L);
  }

  @Test
  void anAsynchronousWaiterDoesNotGoOnWithTheLeadersThread() {
    Shop shop = app.start(Shop.class, SYNC);
    AtomicReference<Thread> leader = new AtomicReference<>();
    Orders.Held<?> single =
        orders.hold(
            () -> {
              leader.set(Thread.currentThread());
              return shop.one(1);
            });
    CompletableFuture<Thread> runner = new CompletableFuture<>();
    orders.afterNextRead(() -> runner.complete(Thread.currentThread()));
    CompletableFuture<?> waiter = shop.future(List.of(1L));
    single.fail(down);
    waiter.join();
    assertThat(runner.join()).isNotSameAs(leader.get());
  }

  @Test
  void whatTheEndOfOneKeySetsOffMayAskForTheNext() {
    Shop shop = app.start(Shop.class, SYNC);
    Orders.Held<?> many = orders.hold(() -> shop.map(List.of(1L, 2L)));
    CompletableFuture<Order> next =
        app.core("c")
            .getAsync(1L, key -> new CompletableFuture<>())
            .thenApply(first -> shop.oneInSync(2));
    many.finish();
    assertThat(next.join()).isEqualTo(orders.peek(2));
  }

  @Test
  void aMethodMayAskForItsOwnKeysAgain() {
    Shop shop = app.start(Shop.class, SYNC);
    orders.afterNextRead(
        () -> assertThat(List.of(shop.oneInSync(1), shop.map(List.of(2L)).get(2L))).hasSize(2));
    assertThat(shop.map(List.of(1L, 2L))).hasSize(2);
    orders.afterNextRead(() -> assertThat(shop.map(List.of(3L, 4L))).hasSize(2));
    assertThat(shop.oneInSync(3)).isNotNull();
  }

  @Test
  void overlappingCallsInAnyOrderEndAndLoadEachKeyOnce() {
    Shop shop = app.start(Shop.class, SYNC, "twoq.defaults.size=100000");
    CyclicBarrier together = new CyclicBarrier(4);
    List<CompletableFuture<?>> callers = new ArrayList<>();
    for (Shop.Many many :
        List.of(Shop.Many.MAP, Shop.Many.LIST, Shop.Many.FUTURE, Shop.Many.MONO)) {
      callers.add(
          CompletableFuture.runAsync(
              () -> {
                for (long round = 0; round < 100; round++) {
                  List<Long> ids =
                      new ArrayList<>(
                          LongStream.range(200 * round, 200 * round + 200).boxed().toList());
                  Collections.shuffle(
                      ids, new Random(round * 5 + List.of(Shop.Many.values()).indexOf(many)));
                  assertThatCode(together::await).doesNotThrowAnyException();
                  assertThat(
                          many.call(shop, ids.toArray(Long[]::new)).stream()
                              .map(Order::id)
                              .toList())
                      .isEqualTo(ids);
                }
              },
              task -> new Thread(task).start()));
    }
    callers.forEach(CompletableFuture::join);
    assertThat(orders.asked.stream().mapToInt(List::size).sum()).isEqualTo(20_000);
    assertThat(orders.asked.size()).isLessThanOrEqualTo(400);
  }

  @Test
  void aWaiterLoadsForItselfAfterTheTimeoutAndCanBeInterrupted() {
    Shop shop = app.start(Shop.class, SYNC, "twoq.defaults.load-timeout=1m");
    Orders.Held<?> hung = orders.hold(() -> shop.map(List.of(1L)));
    Thread.currentThread().interrupt();
    assertThatThrownBy(() -> shop.map(List.of(1L))).hasCauseInstanceOf(InterruptedException.class);
    assertThat(Thread.interrupted()).isTrue();
    CompletableFuture<Map<Long, Order>> waiter = Orders.waiting(() -> shop.map(List.of(1L)));
    app.passMinutes(2);
    assertThat(waiter.join()).containsOnlyKeys(1L);
    hung.finish();
  }

  @ParameterizedTest
  @EnumSource
  void staleValuesStandInOnlyIfEveryMissingKeyHasOne(Shop.Many many) {
    Shop shop = app.start(Shop.class, "twoq.defaults.ttl=1m", "twoq.defaults.stale-if-error=10m");
    List<Order> old = many.call(shop, 1L, 2L);
    app.passMinutes(2);
    failFromNowOn();
    assertThat(many.call(shop, 1L, 2L)).isEqualTo(old);
    assertThatThrownBy(() -> many.call(shop, 1L, 3L)).isSameAs(down);
  }

  @Test
  void aCallerRefreshesTheKeysThatAreDueWithThoseThatAreMissing() {
    Shop shop = app.start(Shop.class, "twoq.defaults.refresh-after=5m");
    shop.one(1);
    app.core("c").put(-1L, orders.peek(7));
    app.passMinutes(4);
    shop.one(2);
    app.passMinutes(2);
    assertThat(shop.map(List.of(-1L, 1L, 2L, 3L))).containsOnlyKeys(1L, 2L, 3L);
    assertThat(orders.asked).last().isEqualTo(List.of(-1L, 1L, 3L));
    assertThat(app.keys()).doesNotContain(-1L);
  }

  @ParameterizedTest
  @EnumSource
  void anExecutorRefreshesThemInOneCall(Shop.Many many) {
    Shop shop =
        app.start(
            Shop.class,
            "twoq.defaults.refresh-after=5m",
            "twoq.defaults.refresh-executor=refresher");
    many.call(shop, 1L, 2L);
    app.passMinutes(6);
    orders.changeUser(0);
    assertThat(many.call(shop, 1L, 2L, 3L)).extracting(Order::version).containsExactly(0, 0, 1);
    assertThat(app.tasks).hasSize(1);
    app.tasks.remove().run();
    assertThat(many.call(shop, 1L, 2L, 3L)).extracting(Order::version).containsOnly(1);
    assertThat(orders.asked).containsExactly(List.of(1L, 2L), List.of(3L), List.of(1L, 2L));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void resultsAndEvictionsWaitForTheCommit(boolean springsProxy) {
    if (springsProxy) {
      Wrappers.wrapManager(app.context, TransactionAwareCacheManagerProxy::new);
    }
    Shop shop = app.start(Shop.class, SYNC, "twoq.transaction-aware=" + !springsProxy);
    shop.one(1);
    for (boolean commits : List.of(false, true)) {
      Application.transactions()
          .executeWithoutResult(
              status -> {
                shop.map(List.of(2L, 3L));
                shop.evictAll(List.of(1L, 3L));
                assertThat(app.keys()).containsExactly(1L);
                if (!commits) {
                  status.setRollbackOnly();
                }
              });
      assertThat(app.keys()).containsExactly(commits ? 2L : 1L);
    }
  }
}
