package dev.twoq.spring.internal.cluster;

import dev.twoq.spring.internal.cluster.invalidation.CacheScope;
import dev.twoq.spring.internal.cluster.invalidation.ClusterStatus;
import dev.twoq.spring.internal.cluster.invalidation.Inbox;
import dev.twoq.spring.internal.cluster.invalidation.Invalidation;
import dev.twoq.spring.internal.cluster.invalidation.KeyCodec;
import dev.twoq.spring.internal.cluster.invalidation.KeySet;
import dev.twoq.spring.internal.cluster.invalidation.MessageTrailer;
import dev.twoq.spring.internal.cluster.invalidation.Outbox;
import dev.twoq.spring.internal.cluster.secondlevel.PendingDeletes;
import dev.twoq.spring.internal.cluster.redis.link.RedisChannel;
import dev.twoq.spring.internal.cluster.redis.link.RedisCommandRouter;
import dev.twoq.spring.internal.cluster.redis.store.RedisTagDeleter;
import dev.twoq.spring.internal.cluster.redis.link.RedisTopology;
import dev.twoq.spring.internal.cluster.redis.link.RedisTransport;
import dev.twoq.spring.internal.cluster.invalidation.Sender;
import dev.twoq.spring.internal.cluster.redis.link.SequenceTracker;
import static dev.twoq.spring.internal.cluster.Cluster.bytes;
import static dev.twoq.spring.internal.cluster.Cluster.until;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.twoq.spring.internal.actuator.CacheDirectory;
import dev.twoq.spring.internal.cluster.Cluster.Instance;
import dev.twoq.spring.internal.cluster.ClusterTest.InBothModes;
import dev.twoq.spring.internal.registry.ClusterSupport.Event;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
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
import org.springframework.test.util.ReflectionTestUtils;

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
    long checks = cluster.calls("subscribe");
    until(() -> cluster.calls("subscribe") >= checks + 4);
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
    long checks = cluster.calls("subscribe");
    until(() -> cluster.calls("subscribe") >= checks + 4);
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
            "twoq.cluster.timeout=1s");
    cluster.redis(connection -> connection.stringCommands().set(bytes("c::1"), bytes("large")));
    CompletableFuture<String> read =
        CompletableFuture.supplyAsync(
            () -> a.cache().get(1, String.class), task -> new Thread(task).start());
    reading.await();
    long checks = cluster.calls("subscribe");
    until(() -> cluster.calls("subscribe") >= checks + 3);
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

  /** PendingDeletes whose deletions and reviews the test runs, with a real sender on a real channel. */
  private static final class Peer implements AutoCloseable {
    final CacheScope scope = new CacheScope("c", null);
    final BlockingQueue<Runnable> payments = new LinkedBlockingQueue<>();
    final BlockingQueue<Runnable> reviews = new LinkedBlockingQueue<>();
    final Outbox outbox = new Outbox(100);
    final PendingDeletes debts =
        new PendingDeletes(
            100,
            outbox,
            unused -> (where, entries) -> new KeySet(),
            payments::add,
            new ScheduledThreadPoolExecutor(0) {
              @Override
              public ScheduledFuture<?> schedule(Runnable task, long delay, TimeUnit unit) {
                reviews.add(task);
                return null;
              }
            });
    final Thread sender;

    Peer(Instance through) {
      sender = new Thread(new Sender(1, outbox, debts, through.parts().channel));
    }

    void owe(int key) {
      var unused = debts.add(scope, new KeyCodec().encode(key), bytes("c::" + key));
    }

    void oweSlowly(int key) {
      owe(key);
      until(
          () -> {
            reviews.remove().run();
            return outbox.size() > 0;
          });
    }

    void pay() {
      payments.remove().run();
    }

    @Override
    public void close() {
      sender.interrupt();
    }
  }

  @Test
  void aQuickDeletionAfterASlowOneLeavesNothingOwed() throws IOException {
    Instance b = cluster.instance("two-level");
    cluster.settle();
    b.cache().get(0);
    try (Peer a = new Peer(b)) {
      a.oweSlowly(1);
      a.pay();
      a.owe(2);
      a.sender.start();
      until(() -> a.outbox.size() == 0);
      a.pay();
      until(() -> a.outbox.size() == 0);
      cluster.settle();
      assertThat(b.parts().members.get("c").isOwed(a.scope, bytes("c::2"))).isFalse();
    }
  }

  @Test
  void aMessageThatIsTriedOnSeveralCountersGivesEachASeriesOfItsOwn() throws IOException {
    RedisTransport link = cluster.instance("invalidate").parts();
    RedisCommandRouter masters = new RedisCommandRouter(link.connections, link.status, link.timeout, link.timer);
    masters.setLayout(new RedisTopology(true, RedisTopology.SINGLE.owners()));
    masters.setLinked(true);
    RedisChannel channel = new RedisChannel("apart", masters, link.status, List.of());
    // Each script then fails after it has counted, as one that timed out seems to.
    cluster.allow("-publish");
    assertThatThrownBy(() -> channel.publish(new byte[MessageTrailer.STAMP_LENGTH]))
        .isInstanceOf(CompletionException.class);
    assertThat(channel.latestStamps(link.timeout).stream().map(SequenceTracker::nameOf))
        .hasSize(3)
        .doesNotHaveDuplicates();
    masters.close();
  }

  @Test
  void aTagsMessageTakesOnePlaceInTheInbox() {
    ClusterStatus status = new ClusterStatus();
    Inbox inbox = new Inbox(1, Map.of(), status);
    CompletableFuture<Boolean> listener = new CompletableFuture<>();
    ((Executor) ReflectionTestUtils.getField(inbox, "reader")).execute(listener::join);
    byte[] message = new Invalidation(2, TagExchange.NAME, List.of(RedisTagDeleter.encode("t"))).encode();
    SequenceTracker tally = new SequenceTracker();
    IntStream.range(0, 9000).forEach(i -> inbox.receive(message, tally));
    listener.complete(true);
    until(
        () ->
            status.counter(Event.RECEIVED).sum() == 9000 || status.counter(Event.RESYNC).sum() > 0);
    assertThat(status.counter(Event.RESYNC).sum()).isZero();
    inbox.close();
  }

  @Test
  void aNumberThatComesAgainIsALossButOneFromBeforeTheStartIsNot() {
    SequenceTracker tally = new SequenceTracker();
    tally.startAt("0000abcd000000000005");
    assertThat(Stream.of(4, 5, 6, 3, 4).map(number -> tally.skips("0000abcd00000000000" + number)))
        .containsExactly(false, false, false, true, false);
    assertThat(tally.lags("0000abcd000000000004")).isFalse();
  }

  @Test
  void aStampThatIsReadWhileMessagesArriveIsNoLoss() {
    SequenceTracker tally = new SequenceTracker();
    tally.skips("0000abcd000000000004");
    tally.skips("0000abcd000000000005");
    tally.startAt("0000abcd000000000004");
    assertThat(List.of(tally.lags("0000abcd000000000005"), tally.lags("0000abcd000000000005")))
        .containsOnly(false);
  }
}
