package dev.twoq.spring.internal.cluster.redis.link;

import static org.assertj.core.api.Assertions.assertThat;

import dev.twoq.spring.internal.cluster.Cluster;
import dev.twoq.spring.internal.cluster.invalidation.ClusterStatus;
import dev.twoq.spring.internal.cluster.invalidation.InvalidationBus;
import dev.twoq.spring.internal.cluster.invalidation.InvalidationHandler;
import dev.twoq.spring.internal.cluster.redis.client.RedisErrors;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.mockito.Mockito;

/** The monitor clears the caches when it connects, and so runs the application's listeners. */
@Tag("slow")
class ConnectionMonitorTest {
  private final InvalidationHandler.LocalCopies copies =
      Mockito.mock(InvalidationHandler.LocalCopies.class);
  private final InvalidationBus bus =
      new InvalidationBus(new ClusterStatus(RedisErrors::codeOf), 10);
  private Cluster cluster;
  private RedisTransport transport;

  @BeforeEach
  void prepare() throws Exception {
    cluster = new Cluster();
    bus.register("c", copies);
    transport =
        new RedisTransport(
            new RedisLink(cluster.direct, bus, "shop", Duration.ofSeconds(5), List.of()));
  }

  @AfterEach
  void close() throws Exception {
    transport.stop();
    transport.close();
    bus.inbox.close();
    cluster.close();
  }

  @Test
  void itStopsEvenIfTheInterruptIsSwallowed() throws Exception {
    CompletableFuture<Thread> monitor = new CompletableFuture<>();
    Mockito.doAnswer(
            call -> {
              monitor.complete(Thread.currentThread());
              try {
                return new CountDownLatch(1).await(1, TimeUnit.MINUTES);
              } catch (InterruptedException swallowed) {
                return null;
              }
            })
        .when(copies)
        .dropAll(null);
    var unused = transport.start();
    Thread thread = monitor.get(1, TimeUnit.MINUTES);

    transport.stop();

    Cluster.until(() -> !thread.isAlive());
    assertThat(transport.isConnected()).isFalse();
  }
}
