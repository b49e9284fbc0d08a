package dev.twoq.spring.internal.cluster.secondlevel;

import static org.assertj.core.api.Assertions.assertThat;

import dev.twoq.spring.internal.cluster.Cluster;
import dev.twoq.spring.internal.cluster.invalidation.CacheScope;
import dev.twoq.spring.internal.cluster.invalidation.ClusterStatus;
import dev.twoq.spring.internal.cluster.invalidation.Invalidation;
import dev.twoq.spring.internal.cluster.invalidation.InvalidationBus;
import dev.twoq.spring.internal.cluster.invalidation.InvalidationHandler;
import dev.twoq.spring.internal.cluster.invalidation.InvalidationTransport;
import dev.twoq.spring.internal.cluster.invalidation.KeyCodec;
import dev.twoq.spring.internal.cluster.invalidation.KeySet;
import dev.twoq.spring.internal.cluster.invalidation.MessageTrailer;
import dev.twoq.spring.internal.cluster.invalidation.Sender;
import dev.twoq.spring.internal.cluster.redis.client.HashSlots;
import dev.twoq.spring.internal.registry.ClusterSupport;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.mockito.Mockito;

class PendingDeletesTest {
  private final CacheScope scope = new CacheScope("c", null);
  private final BlockingQueue<Runnable> deletions = new LinkedBlockingQueue<>();
  private final BlockingQueue<Runnable> reviews = new LinkedBlockingQueue<>();
  private final InvalidationBus own = new InvalidationBus(new ClusterStatus(failure -> null), 100);
  private final InvalidationBus peer = new InvalidationBus(new ClusterStatus(failure -> null), 100);
  private final PendingDeletes deletes =
      new PendingDeletes(
          100,
          own.outbox,
          HashSlots::setOf,
          deletions::add,
          new ScheduledThreadPoolExecutor(0) {
            @Override
            public ScheduledFuture<?> schedule(Runnable task, long delay, TimeUnit unit) {
              reviews.add(task);
              return null;
            }
          });

  private void add(int key) {
    var unused = deletes.add(scope, new KeyCodec().encode(key), Cluster.bytes("c::" + key));
  }

  @Test
  void aQuickDeleteAfterASlowOneLeavesNothingPendingOnThePeer() {
    InvalidationHandler handler =
        peer.register("c", Mockito.mock(InvalidationHandler.LocalCopies.class));
    InvalidationTransport transport = Mockito.mock(InvalidationTransport.class);
    Mockito.when(transport.publish(Mockito.any()))
        .then(
            call -> {
              call.<List<byte[]>>getArgument(0)
                  .forEach(message -> peer.inbox.receive(Invalidation.decode(message), null));
              return true;
            });
    Thread sender = new Thread(new Sender(own, transport, deletes::announcedSlots));
    deletes.register("c", (where, entries) -> new KeySet());

    add(1);
    Cluster.until(
        () -> {
          reviews.remove().run();
          return own.outbox.size() > 0;
        });
    deletions.remove().run();
    add(2);
    sender.start();
    Cluster.until(() -> own.outbox.size() == 0);
    deletions.remove().run();
    Cluster.until(() -> own.outbox.size() == 0);
    sender.interrupt();
    CompletableFuture<Boolean> pending = new CompletableFuture<>();
    peer.inbox.inTurn(
        () -> pending.complete(handler.peerDeletes.covers(null, () -> MessageTrailer.ALL_SLOTS)));

    assertThat(pending.join()).isFalse();
    assertThat(peer.status.counter(ClusterSupport.Event.RECEIVED).sum()).isGreaterThanOrEqualTo(3);
    peer.inbox.close();
  }
}
