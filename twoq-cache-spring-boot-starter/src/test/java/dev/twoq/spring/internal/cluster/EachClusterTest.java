package dev.twoq.spring.internal.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import dev.twoq.spring.annotation.CacheableEach;
import dev.twoq.spring.internal.cluster.Cluster.Instance;
import dev.twoq.spring.shop.Order;
import dev.twoq.spring.shop.Orders;
import dev.twoq.spring.shop.Shop;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.transaction.support.TransactionTemplate;

/** Collections across instances, on a real Redis. */
@Timeout(180)
class EachClusterTest {
  private final Cluster cluster = new Cluster();
  private final Orders orders = new Orders();

  EachClusterTest() throws IOException {}

  @AfterEach
  void stop() throws IOException {
    cluster.close();
  }

  private Instance instance(String mode, String... properties) throws IOException {
    Instance instance =
        cluster.instance(
            mode, context -> context.registerBean(Shop.class, () -> new Shop(orders)), properties);
    cluster.settle();
    return instance;
  }

  private static Shop shop(Instance instance) {
    return instance.context().getBean(Shop.class);
  }

  private long scriptsDuring(Instance instance, Runnable call) {
    long before = instance.wire().entryScripts();
    call.run();
    return instance.wire().entryScripts() - before;
  }

  @Test
  void aCallTakesOneScriptToReadAndOneToWrite() throws IOException {
    Instance a = instance("two-level");
    Instance b = instance("two-level");
    for (Shop.Many many : Shop.Many.values()) {
      Long[] ids =
          LongStream.range(0, 100)
              .map(id -> id + 1000L * List.of(Shop.Many.values()).indexOf(many))
              .boxed()
              .toArray(Long[]::new);
      shop(b).one(ids[7]);
      orders.asked.clear();
      assertThat(
              scriptsDuring(
                  a,
                  () -> {
                    many.call(shop(a), ids);
                    Cluster.until(() -> cluster.keys("c::*").size() == 100);
                  }))
          .isEqualTo(2);
      assertThat(
              scriptsDuring(
                  b,
                  () ->
                      assertThat(many.call(shop(b), ids))
                          .extracting(Order::id)
                          .containsExactly(ids)))
          .isOne();
      assertThat(orders.asked).singleElement().satisfies(asked -> assertThat(asked).hasSize(99));
      assertThat(scriptsDuring(a, () -> shop(a).evictAll(List.of(ids)))).isOne();
      cluster.settle();
      assertThat(cluster.keys("c::*")).isEmpty();
      assertThat(b.local().size()).isZero();
    }
  }

  @Test
  void soDoesOneInATransaction() throws IOException {
    Instance a = instance("two-level", "twoq.transaction-aware=true");
    TransactionTemplate transactions =
        new TransactionTemplate(
            new DataSourceTransactionManager(new DriverManagerDataSource("jdbc:h2:mem:")));
    assertThat(
            scriptsDuring(
                a,
                () ->
                    transactions.executeWithoutResult(
                        status -> {
                          shop(a).map(List.of(1L, -1L, 2L, 3L, 4L));
                          shop(a).evictAll(List.of(3L, 4L));
                          assertThat(cluster.keys("c::*")).isEmpty();
                        })))
        .isEqualTo(3);
    assertThat(cluster.keys("c::*")).containsExactlyInAnyOrder("c::1", "c::2");
  }

  @ClusterTest.InBothModes
  void anotherInstancesEvictionKeepsOutOnlyItsKey(String mode) throws IOException {
    Instance a = instance(mode);
    Instance b = instance(mode);
    orders.afterNextRead(() -> shop(b).evictAll(List.of(2L)));
    shop(a).map(List.of(1L, 2L, 3L));
    cluster.settle();
    assertThat(a.local().keys()).containsExactlyInAnyOrder(1L, 3L);
    assertThat(cluster.keys("c::2")).isEmpty();
  }

  @Test
  void withLoadWaitAnInstanceLoadsItsOwnKeysAndThenWaitsForTheOthers() throws IOException {
    Instance a = instance("two-level", "twoq.cluster.load-wait=1m");
    Instance b = instance("two-level", "twoq.cluster.load-wait=1m");
    Orders.Held<?> first = orders.hold(() -> shop(a).map(List.of(1L, 2L)));
    CompletableFuture<Map<Long, Order>> second = shop(b).future(List.of(3L, 2L));
    Cluster.until(() -> !cluster.keys("c::3").isEmpty());
    assertThat(second).isNotDone();
    first.finish();
    assertThat(second.join().keySet()).containsExactly(3L, 2L);
    assertThat(orders.asked).containsExactly(List.of(1L, 2L), List.of(3L));
  }

  @Test
  @Tag("slow")
  void aHundredThousandKeysGoInPartsOfAThousand() throws IOException {
    Instance a = instance("two-level");
    Instance b = instance("two-level");
    List<Long> ids = LongStream.range(0, 100_000).boxed().toList();
    assertThat(scriptsDuring(a, () -> shop(a).map(ids))).isEqualTo(200);
    assertThat(shop(b).map(ids)).hasSize(100_000);
    assertThat(orders.asked).hasSize(1);
    shop(b).evictAll(ids);
    cluster.settle();
    assertThat(cluster.keys("c::*")).isEmpty();
    assertThat(a.local().size()).isZero();
  }

  static class Files {
    private final List<List<Long>> asked = new ArrayList<>();

    @CacheableEach("c")
    public Map<Long, byte[]> read(List<Long> ids) {
      asked.add(List.copyOf(ids));
      return ids.stream().collect(Collectors.toMap(id -> id, id -> new byte[1]));
    }
  }

  @Test
  void largeValuesComeInPartsAndAFullRedisStillGivesWhatItHas() throws IOException {
    Files source = new Files();
    Instance a =
        cluster.instance("two-level", context -> context.registerBean(Files.class, () -> source));
    cluster.settle();
    Files files = a.context().getBean(Files.class);
    List<Long> ids = LongStream.range(0, 20).boxed().toList();
    ids.forEach(id -> a.cache().put(id, new byte[500_000]));
    a.local().clear();
    cluster.redis(
        redis -> {
          redis.serverCommands().setConfig("maxmemory", "1");
          return true;
        });
    List<Long> asked = Stream.concat(Stream.of(99L), ids.stream()).toList();
    assertThat(scriptsDuring(a, () -> assertThat(files.read(asked)).hasSize(21))).isEqualTo(3);
    assertThat(source.asked).containsExactly(List.of(99L));
  }

  @Test
  void withoutRedisTheMethodRuns() throws Exception {
    Instance a = instance("two-level", "twoq.cluster.timeout=200ms");
    cluster.killRedis();
    assertThat(shop(a).map(List.of(1L, 2L))).hasSize(2);
    shop(a).evictAll(List.of(1L));
    assertThat(a.local().keys()).containsExactly(2L);
  }
}
