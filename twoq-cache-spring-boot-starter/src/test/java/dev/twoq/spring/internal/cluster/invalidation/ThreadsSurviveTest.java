package dev.twoq.spring.internal.cluster.invalidation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.twoq.spring.internal.cluster.Cluster;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.mockito.Mockito;

/** An {@code Error} must not end the threads that send and apply invalidations. */
class ThreadsSurviveTest {
  private final InvalidationBus bus = new InvalidationBus(new ClusterStatus(failure -> null), 100);

  @Test
  void theSenderReportsItAndSendsTheMessageAgain() {
    InvalidationTransport transport = Mockito.mock(InvalidationTransport.class);
    CompletableFuture<String> problem = new CompletableFuture<>();
    Mockito.when(transport.publish(Mockito.any()))
        .thenThrow(new StackOverflowError())
        .then(call -> problem.complete(bus.status.problem()));
    Thread sender = new Thread(new Sender(bus, transport, scope -> 0));
    bus.outbox.add(new CacheScope("c", null), MessageTrailer.Kind.DROP, KeySet.of(null));

    sender.start();
    Cluster.until(() -> bus.outbox.size() == 0 && bus.status.problem() == null);
    sender.interrupt();

    assertThat(problem.join()).contains("StackOverflowError");
  }

  @Test
  void theInboxClearsTheCachesAndGoesOn() {
    InvalidationHandler.LocalCopies copies = Mockito.mock(InvalidationHandler.LocalCopies.class);
    Mockito.doThrow(new StackOverflowError()).when(copies).drop(null, List.of(1));
    bus.register("c", copies);

    Stream.of(1, 2)
        .forEach(
            key ->
                bus.inbox.receive(
                    new Invalidation(7, "c", List.of(new KeyCodec().encode(key))), null));

    Mockito.verify(copies, Mockito.timeout(60_000)).drop(null, List.of(2));
    Mockito.verify(copies).dropAll(null);
    bus.inbox.close();
  }
}
