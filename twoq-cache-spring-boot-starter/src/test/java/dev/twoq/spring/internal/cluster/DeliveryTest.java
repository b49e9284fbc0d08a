package dev.twoq.spring.internal.cluster;

import static dev.twoq.spring.internal.cluster.Cluster.bytes;
import static dev.twoq.spring.internal.cluster.Cluster.until;
import static org.assertj.core.api.Assertions.assertThat;

import dev.twoq.spring.internal.actuator.CacheDirectory;
import dev.twoq.spring.internal.cluster.Cluster.Instance;
import dev.twoq.spring.internal.cluster.ClusterTest.InBothModes;
import dev.twoq.spring.internal.registry.ClusterSupport.Event;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.data.redis.cache.RedisCacheConfiguration;
import org.springframework.data.redis.serializer.RedisSerializationContext.SerializationPair;
import org.springframework.data.redis.serializer.RedisSerializer;
import org.springframework.data.redis.serializer.StringRedisSerializer;

/** Invalidations that are held up or lost. */
@Tag("slow")
class DeliveryTest {
  private final Cluster cluster = new Cluster();

  DeliveryTest() throws IOException {}

  @AfterEach
  void stop() throws IOException {
    cluster.close();
  }

  private String health(Instance instance) {
    return instance.context().getBean(CacheDirectory.class).healthDetails().toString();
  }

  @InBothModes
  void theLossOfASendersLastMessageIsNoticedWithNoDisconnect(String mode) throws IOException {
    Instance a = cluster.instance(mode);
    Instance b = cluster.instance(mode);
    b.cache().get(1, () -> "old");
    b.wire().loseNextMessage();
    a.cache().evict(1);
    until(() -> b.cache().get(1) == null);
    assertThat(b.count(Event.RECEIVED)).isZero();
    assertThat(a.count(Event.RESYNC)).isOne();
  }

  @Test
  void soIsOneAfterRedisHasComeBackWithAnOlderCounter() throws IOException {
    Instance a = cluster.instance("invalidate");
    Instance b = cluster.instance("invalidate");
    for (int i = 0; i < 6; i++) {
      a.cache().evict(1);
      cluster.settle();
    }
    long checks = cluster.calls("unsubscribe");
    until(() -> cluster.calls("unsubscribe") >= checks + 4);
    b.cache().get(1, () -> "old");
    cluster.setCounterBack("twoq:2:{b}:sent:shop", 5);
    b.wire().loseNextMessage();
    a.cache().evict(1);
    until(() -> b.cache().get(1) == null);
  }

  @Test
  void applicationsOnTwoDatabasesDoNotTakeEachOthersNumbersForALoss() throws IOException {
    Instance a = cluster.instance("invalidate");
    Instance b = cluster.instance("invalidate", "spring.data.redis.database=1");
    for (int round = 0; round < 5; round++) {
      Stream.of(a, a, b).forEach(instance -> instance.cache().evict(1));
      cluster.settle();
    }
    assertThat(List.of(a.count(Event.RESYNC), b.count(Event.RESYNC))).containsOnly(1L);
  }

  @ParameterizedTest
  @ValueSource(strings = {"-scan", "-del"})
  void aClearThatCannotFinishStillEndsTheOldValue(String denied) throws IOException {
    Instance a = cluster.instance("two-level");
    Instance b = cluster.instance("two-level");
    b.cache().get(1, () -> "old");
    cluster.allow(denied);
    a.cache().clear();
    until(() -> b.local().size() == 0 && health(a).contains("NOPERM"));
    assertThat(b.cache().get(1)).isNull();
    Instance late = cluster.instance("two-level");
    until(() -> late.cache().get(1) == null);

    b.cache().get(2, () -> "local");
    a.cache().evict(2);
    until(() -> b.cache().get(2) == null);

    cluster.allow("+@all");
    cluster.settle();
    assertThat(cluster.keys("c::*")).isEmpty();
    a.cache().put(1, "new");
    until(() -> !health(a).contains("problem"));
    cluster.settle();
    assertThat(b.cache().get(1, String.class)).isEqualTo("new");
  }

  @Test
  void othersFinishTheClearOfAnInstanceThatHasGone() throws IOException {
    Instance a = cluster.instance("two-level");
    Instance b = cluster.instance("two-level");
    b.cache().get(1, () -> "old");
    cluster.allow("-scan");
    a.cache().clear();
    until(() -> b.local().size() == 0);
    a.context().close();
    cluster.allow("+scan");
    until(() -> b.cache().get(1) == null && cluster.keys("c::*").isEmpty());
    assertThat(b.local().size()).isZero();
  }

  @InBothModes
  void aUserWithOnlyTheChannelIsToldAndNotClearedAgainAndAgain(String mode) throws IOException {
    cluster.allow("resetchannels", "&twoq:shop:invalidations", "resetkeys", "~c::*");
    Instance a = cluster.instance(mode);
    Instance b = cluster.instance(mode);
    Stream.of(1, 2).forEach(key -> b.cache().get(key, () -> "old"));
    a.cache().evict(1);
    until(() -> b.local().size() == 1 && health(a).contains("NOPERM"));
    long checks = cluster.calls("unsubscribe");
    until(() -> cluster.calls("unsubscribe") >= checks + 4);
    assertThat(b.count(Event.RESYNC)).isOne();
    assertThat(b.local().keys()).containsExactly(2);
  }

  @Test
  void aValueThatIsSlowToReadIsNoOutage() throws Exception {
    CountDownLatch reading = new CountDownLatch(1);
    AtomicBoolean done = new AtomicBoolean();
    RedisSerializer<String> slow =
        new StringRedisSerializer() {
          @Override
          public String deserialize(byte[] bytes) {
            reading.countDown();
            until(done::get);
            return super.deserialize(bytes);
          }
        };
    Instance a =
        cluster.instance(
            "two-level",
            context ->
                context.registerBean(
                    RedisCacheConfiguration.class,
                    () ->
                        RedisCacheConfiguration.defaultCacheConfig()
                            .serializeValuesWith(SerializationPair.fromSerializer(slow))),
            "twoq.cluster.timeout=3s");
    cluster.redis(connection -> connection.stringCommands().set(bytes("c::1"), bytes("large")));
    CompletableFuture<String> read =
        CompletableFuture.supplyAsync(
            () -> a.cache().get(1, String.class), task -> new Thread(task).start());
    reading.await();
    long checks = cluster.calls("unsubscribe");
    until(() -> cluster.calls("unsubscribe") >= checks + 5);
    done.set(true);
    assertThat(read.get()).isEqualTo("large");
    assertThat(a.count(Event.RESYNC)).isOne();
  }

  @InBothModes
  void aCacheThatIsOffHoldsNothingAndStillTellsTheOthers(String mode) throws IOException {
    Instance off = cluster.instance(mode, "twoq.caches.c.enabled=false");
    Instance on = cluster.instance(mode);
    Stream.of(1, 2).forEach(key -> on.cache().get(key, () -> "old"));
    assertThat(off.cache().get(1, () -> "own")).isEqualTo("own");
    assertThat(off.cache().get(1)).isNull();
    off.cache().evict(1);
    off.cache().put(2, "new");
    cluster.settle();
    assertThat(Stream.of(1, 2).map(on.cache()::get)).containsOnlyNulls();
  }
}
