package dev.twoq.spring.internal.cluster.redis.link;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.twoq.spring.internal.cluster.Cluster;
import dev.twoq.spring.internal.cluster.invalidation.ClusterStatus;
import dev.twoq.spring.internal.cluster.invalidation.Invalidation;
import dev.twoq.spring.internal.cluster.invalidation.InvalidationBus;
import dev.twoq.spring.internal.cluster.invalidation.KeyCodec;
import dev.twoq.spring.internal.cluster.invalidation.MessageTrailer;
import dev.twoq.spring.internal.cluster.invalidation.TagInvalidations;
import dev.twoq.spring.internal.cluster.redis.client.RedisErrors;
import dev.twoq.spring.internal.cluster.redis.client.RedisTopology;
import dev.twoq.spring.internal.registry.ClusterSupport;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** The numbers by which a lost message is noticed. */
class MessageNumbersTest {
  private final InvalidationBus bus =
      new InvalidationBus(new ClusterStatus(RedisErrors::codeOf), 100);
  private final SequenceTracker tracker = new SequenceTracker();

  @AfterEach
  void stop() {
    bus.inbox.close();
  }

  @Test
  void aMessageThatIsTriedOnSeveralCountersGivesEachASeriesOfItsOwn() throws IOException {
    try (Cluster cluster = new Cluster()) {
      RedisLink link = new RedisLink(cluster.direct, bus, "shop", Duration.ofSeconds(5), List.of());
      link.router.setTopology(new RedisTopology(true, RedisTopology.SINGLE.owners()));
      link.router.setLinked(true);
      // Each script then fails after it has counted, as one that timed out seems to.
      cluster.allow("-publish");

      assertThatThrownBy(() -> link.channel.publish(new byte[MessageTrailer.STAMP_LENGTH]))
          .isInstanceOf(CompletionException.class);

      assertThat(link.channel.latestStamps(link.timeout).stream().map(SequenceTracker::nameOf))
          .hasSize(3)
          .doesNotHaveDuplicates();
      link.close();
    }
  }

  @Test
  void aTagsMessageTakesOnePlaceInTheInbox() {
    CompletableFuture<Boolean> listener = new CompletableFuture<>();
    bus.inbox.inTurn(listener::join);
    RedisReceiver receiver = new RedisReceiver(bus.inbox, new TagProgress());
    byte[] message =
        new Invalidation(2, TagInvalidations.NAME, List.of(new KeyCodec().encode("t"))).encode();

    IntStream.range(0, 9000).forEach(i -> receiver.receive(message));
    listener.complete(true);

    Cluster.until(() -> bus.status.counter(ClusterSupport.Event.RECEIVED).sum() == 9000);
    assertThat(bus.status.counter(ClusterSupport.Event.RESYNC).sum()).isZero();
  }

  @Test
  void aNumberThatComesAgainIsALossButOneFromBeforeTheStartIsNot() {
    tracker.startAt("0000abcd000000000005");

    assertThat(
            Stream.of(4, 5, 6, 3, 4).map(number -> tracker.skips("0000abcd00000000000" + number)))
        .containsExactly(false, false, false, true, false);
    assertThat(tracker.lags("0000abcd000000000004")).isFalse();
  }

  @Test
  void aStampThatIsReadWhileMessagesArriveIsNoLoss() {
    tracker.skips("0000abcd000000000004");
    tracker.skips("0000abcd000000000005");
    tracker.startAt("0000abcd000000000004");

    assertThat(List.of(tracker.lags("0000abcd000000000005"), tracker.lags("0000abcd000000000005")))
        .containsOnly(false);
  }

  @Test
  void anErrorOnTheMonitorsThreadIsReportedAndTheLinkComesUp() throws Exception {
    try (Cluster cluster = new Cluster()) {
      RedisLink link = new RedisLink(cluster.direct, bus, "shop", Duration.ofSeconds(5), List.of());
      link.onLinked =
          () -> {
            link.onLinked = () -> {};
            throw new StackOverflowError();
          };
      RedisTransport transport = new RedisTransport(link);

      assertThat(transport.start().get()).containsInstanceOf(StackOverflowError.class);
      Cluster.until(transport::isConnected);
      transport.stop();
      transport.close();
    }
  }
}
