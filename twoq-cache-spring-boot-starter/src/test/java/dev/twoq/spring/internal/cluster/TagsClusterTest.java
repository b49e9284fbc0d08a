package dev.twoq.spring.internal.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import dev.twoq.spring.Contexts;
import dev.twoq.spring.internal.cluster.Cluster.Instance;
import dev.twoq.spring.internal.cluster.secondlevel.EntryTagRecord;
import dev.twoq.spring.internal.registry.ClusterSupport;
import dev.twoq.spring.shop.Order;
import dev.twoq.spring.shop.Orders;
import dev.twoq.spring.shop.TaggedShop;
import java.io.IOException;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.springframework.data.redis.cache.RedisCacheManager;

/** Tags across instances, on a real Redis. */
@Timeout(180)
@Tag("slow")
class TagsClusterTest {
  private final Cluster cluster = new Cluster();
  private final Orders orders = new Orders();

  TagsClusterTest() throws IOException {}

  @AfterEach
  void stop() throws IOException {
    cluster.close();
  }

  private Instance instance(String mode, String... properties) throws IOException {
    Instance instance =
        cluster.instance(
            mode,
            context -> context.registerBean(TaggedShop.class, () -> new TaggedShop(orders)),
            properties);
    cluster.settle();
    return instance;
  }

  private static TaggedShop shop(Instance instance) {
    return instance.context().getBean(TaggedShop.class);
  }

  private long pttl(String key) {
    return cluster.redis(redis -> redis.keyCommands().pTtl(Cluster.bytes(key)));
  }

  @ClusterTest.InBothModes
  void aTagGoesFromEveryInstanceAndTheSecondLevel(String mode) throws IOException {
    Instance a = instance(mode);
    Instance b = instance(mode, "twoq.caches.other.clustered=false");
    boolean shared = mode.equals("two-level");
    for (TaggedShop.Store store : TaggedShop.Store.values()) {
      long id = 10L * List.of(TaggedShop.Store.values()).indexOf(store);
      store.call(shop(a), id);
      store.call(shop(a), 1000 + id);
      cluster.settle();
      Cluster.until(() -> !shared || !cluster.keys("c::" + (1000 + id)).isEmpty());
      orders.asked.clear();
      // A reader that knows nothing of tags gets them with the entry.
      assertThat(b.cache().get(id) != null).isEqualTo(shared);
      shop(b).map(List.of(id, 1000 + id));
      shop(b).anything("local", "user:" + id / 10);
      assertThat(orders.asked).hasSize(shared ? 0 : 1);

      shop(a).rename(id / 10);
      cluster.settle();
      assertThat(List.of(a.local().keys(), b.local().keys()))
          .allSatisfy(keys -> assertThat(keys).contains(1000 + id).doesNotContain(id));
      Cluster.until(() -> cluster.keys("c::" + id).isEmpty());
      assertThat(Contexts.core(b.context(), "other").size()).isZero();
    }
  }

  @Test
  void redisFencesALoadWhoseInstanceHasNotHeardOfTheEviction() throws IOException {
    Instance a = instance("two-level");
    Instance b = instance("two-level");
    for (TaggedShop.Store store : TaggedShop.Store.values()) {
      long id = 10L * List.of(TaggedShop.Store.values()).indexOf(store);
      orders.afterNextRead(
          () -> {
            a.wire().loseNextMessage();
            shop(b).rename(id / 10);
          });
      store.call(shop(a), id);
      assertThat(shop(b).one(id)).as(store.name()).isEqualTo(orders.peek(id));
      shop(b).evictTags("shows the gap");
      cluster.settle();
    }
    assertThat(a.local().values()).allMatch(order -> ((Order) order).version() == 1);
  }

  @Test
  void aValueBuiltOnALocalCopyThatHasYetToHearOfTheEvictionIsNotShared() throws IOException {
    Instance a = instance("two-level");
    Instance b = instance("two-level");
    shop(b).one(10);
    b.wire().loseNextMessage();
    shop(a).rename(1);
    shop(b).builtOn("outer", () -> shop(b).one(10));
    assertThat(shop(a).builtOn("outer", () -> shop(a).one(10))).isEqualTo(orders.peek(10));
    Cluster.until(() -> shop(b).builtOn("outer", () -> shop(b).one(10)).equals(orders.peek(10)));
  }

  @Test
  void norIsItAfterRedisHasLostTheCounter() throws IOException {
    Instance a = instance("two-level");
    Instance b = instance("two-level");
    shop(a).rename(5);
    cluster.settle();
    shop(b).one(10);
    b.wire().setDeaf(true);
    shop(a).rename(1);
    cluster.redis(redis -> redis.execute("FLUSHALL"));
    shop(b).builtOn("outer", () -> shop(b).one(10));
    assertThat(shop(a).builtOn("outer", () -> shop(a).one(10))).isEqualTo(orders.peek(10));
  }

  @Test
  void norIsItAfterAReconnectToARedisWithAnOlderCounter() throws IOException {
    Instance a = instance("two-level");
    Instance b = instance("two-level");
    for (int i = 0; i < 6; i++) {
      shop(a).rename(5);
      cluster.settle();
    }
    cluster.setCounterBack("twoq:1:{tags:shop}:sent", 5);
    long resyncs = b.count(ClusterSupport.Event.RESYNC);
    b.wire().set(Wire.State.WORKING);
    Cluster.until(
        () -> {
          b.local().clear();
          return b.count(ClusterSupport.Event.RESYNC) > resyncs
              && shop(b).one(10) != null
              && !cluster.keys("c::10").isEmpty();
        });
    b.wire().loseNextMessage();
    shop(a).rename(1);
    Order built = shop(b).builtOn("outer", () -> shop(b).one(10));
    assertThat(cluster.keys("other::*"))
        .hasSizeLessThanOrEqualTo(built.equals(orders.peek(10)) ? 1 : 0);
  }

  @Test
  void norIsItBeforeTheInstanceHasNoticedThatTheCounterWentBack() throws IOException {
    Instance a = instance("two-level");
    Instance b = instance("two-level");
    for (int i = 0; i < 5; i++) {
      shop(a).rename(5);
      cluster.settle();
    }
    shop(b).one(10);
    b.wire().setDeaf(true);
    cluster.setCounterBack("twoq:1:{tags:shop}:sent", 3);
    shop(a).rename(1);
    Order built = shop(b).builtOn("outer", () -> shop(b).one(10));
    assertThat(cluster.keys("other::*"))
        .hasSizeLessThanOrEqualTo(built.equals(orders.peek(10)) ? 1 : 0);
  }

  @Test
  void sharingGoesOnAfterRedisHasTakenASubscriptionButNoCommand() throws IOException {
    Instance a = instance("two-level");
    shop(a).rename(5);
    cluster.settle();
    // As while it loads a snapshot.
    cluster.allow("-eval");
    a.wire().set(Wire.State.WORKING);
    long checks = cluster.calls("unsubscribe");
    Cluster.until(() -> cluster.calls("unsubscribe") >= checks + 3);
    cluster.allow("+eval");
    Cluster.patiently()
        .until(
            () -> {
              a.local().clear();
              return shop(a).one(10) != null && !cluster.keys("c::10").isEmpty();
            });
  }

  @Test
  void aReaderWithoutTagsDoesNotSmuggleInAnEntryThatHasLostThem() throws IOException {
    Instance a = instance("two-level", "twoq.defaults.ttl=1h");
    Instance b = instance("two-level", "twoq.defaults.ttl=1h");
    for (long id : List.of(10L, 20L)) {
      shop(a).one(id);
      cluster.redis(redis -> redis.keyCommands().del(Cluster.bytes("twoq:1:tags:{c::" + id + "}")));
      b.cache().get(id);
      shop(b).rename(id / 10);
      assertThat(shop(b).one(id)).isEqualTo(orders.peek(id));
    }
    b.cache().put("plain", "shared all the same");
    assertThat(a.cache().get("plain", String.class)).isEqualTo("shared all the same");
  }

  @Test
  void anEntryIsInSpringsFormatAndAllAboutItExpires() throws IOException {
    Instance a = instance("two-level");
    shop(a).one(10);
    shop(a).reload(11);
    assertThat(RedisCacheManager.create(cluster.direct).getCache("c").get(10L).get())
        .isEqualTo(orders.peek(10));
    assertThat(cluster.keys("twoq:1:*"))
        .containsExactlyInAnyOrder(
            "twoq:1:tags:{c::10}",
            "twoq:1:tags:{c::11}",
            "twoq:1:{tags:shop}:epoch",
            "twoq:1:{tags:shop}:sent",
            "twoq:1:{tags:shop}:tag:user:1");
    assertThat(cluster.keys("*"))
        .allSatisfy(key -> assertThat(pttl(key)).isBetween(1L, TimeUnit.HOURS.toMillis(25)));
    shop(a).evict(10);
    a.cache().clear();
    cluster.settle();
    assertThat(cluster.keys("*c::*")).isEmpty();
    shop(a).rename(1);
    cluster.settle();
    Cluster.until(
        () ->
            Set.copyOf(cluster.keys("twoq:1:*"))
                .equals(Set.of("twoq:1:{tags:shop}:epoch", "twoq:1:{tags:shop}:sent")));
  }

  @Test
  void theLabelHasFormatOne() {
    byte[] stored = HexFormat.of().parseHex("0101" + "0004" + "61202d35" + "0001" + "000174");
    assertThat(new EntryTagRecord(true, "a -5", List.of("t")).encode()).isEqualTo(stored);
    assertThat(EntryTagRecord.decode(stored))
        .isEqualTo(new EntryTagRecord(true, "a -5", List.of("t")));
    stored[0] = 2;
    assertThat(EntryTagRecord.decode(stored)).isNull();
  }

  @Test
  void anEntryThatHasLostAnyOfItsBookkeepingIsNotServed() throws IOException {
    Instance a = instance("two-level");
    for (String lost :
        List.of(
            "twoq:1:tags:{c::10}", "twoq:1:{tags:shop}:epoch", "twoq:1:{tags:shop}:tag:user:1")) {
      shop(a).one(10);
      a.local().clear();
      cluster.redis(redis -> redis.keyCommands().del(Cluster.bytes(lost)));
      orders.changeUser(1);
      assertThat(shop(a).one(10)).as(lost).isEqualTo(orders.peek(10));
      a.local().clear();
      orders.asked.clear();
      shop(a).one(10);
      assertThat(orders.asked).isEmpty();
    }
  }

  @Test
  void manyEntriesGoAndOneWithOtherTagsByNowStays() throws IOException {
    Instance a = instance("two-level");
    IntStream.range(0, 1100).forEach(key -> shop(a).anything("k" + key, "old"));
    shop(a).putAnything("k7", "new");
    shop(a).evictTags(List.of("unused", "old"));
    Cluster.until(() -> cluster.keys("other::*").equals(List.of("other::k7")));
    assertThat(cluster.keys("*:gone:*")).isEmpty();
  }

  @Test
  void theFirstTaggedEntryInAnEmptyRedisIsKeptAndShared() throws IOException {
    Instance a = instance("two-level");
    Instance b = instance("two-level");
    shop(b).one(10);
    cluster.settle();
    cluster.redis(redis -> redis.execute("FLUSHALL"));
    shop(a).one(20);
    cluster.settle();
    assertThat(List.of(a.local().keys(), b.local().keys()))
        .containsExactly(List.of(20L), List.of(10L));
    assertThat(cluster.keys("c::*")).containsExactly("c::20");
  }

  @Test
  void anEvictionThatRedisRefusesIsOwedAndNobodyReadsItsEntries() throws IOException {
    Instance a = instance("two-level");
    Instance b = instance("two-level");
    shop(a).one(10);
    shop(b).one(10);
    shop(a).one(11);
    cluster.allow("-rename");
    shop(a).rename(1);
    assertThat(shop(a).one(10)).isEqualTo(orders.peek(10));
    Cluster.until(() -> !b.local().contains(10L));
    assertThat(shop(b).one(11)).isEqualTo(orders.peek(11));
    assertThat(a.link().problem()).contains("Evicting a tag failed: NOPERM").doesNotContain("user");
    cluster.allow("+rename");
    Cluster.until(() -> cluster.keys("c::*").isEmpty());
  }

  @ClusterTest.InBothModes
  void moreTagsThanTheBufferHoldsBecomeAll(String mode) throws IOException {
    Instance a = instance(mode, "twoq.cluster.buffer-size=5", "twoq.cluster.timeout=1s");
    Instance b = instance(mode);
    shop(b).map(List.of(10L, 990L));
    b.service().plain("untagged");
    a.wire().set(Wire.State.REFUSING);
    Cluster.until(() -> !a.link().isConnected());
    LongStream.range(0, 20).forEach(shop(a)::rename);
    assertThat(a.link().pending()).isLessThanOrEqualTo(5);
    a.wire().set(Wire.State.WORKING);
    cluster.settle();
    assertThat(b.local().keys()).containsExactly("untagged");
    assertThat(shop(b).one(10)).isEqualTo(orders.peek(10));
  }
}
