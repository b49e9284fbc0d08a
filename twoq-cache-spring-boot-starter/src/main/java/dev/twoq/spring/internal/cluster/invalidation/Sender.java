package dev.twoq.spring.internal.cluster.invalidation;

import java.time.Duration;
import java.util.List;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;

/** The one thread that publishes the {@link Outbox}. It waits for nothing but its own messages. */
public final class Sender implements Runnable {
  private static final String SENDING = "Sending invalidations";
  private static final Duration RETRY = Duration.ofMillis(100);

  private final InvalidationBus bus;
  private final InvalidationTransport transport;
  private final ToLongFunction<CacheScope> pendingSlots;
  private volatile boolean stopped;

  /** Takes what gives the {@link MessageTrailer#pendingSlots} of a scope. */
  public Sender(
      InvalidationBus bus,
      InvalidationTransport transport,
      ToLongFunction<CacheScope> pendingSlots) {
    this.bus = bus;
    this.transport = transport;
    this.pendingSlots = pendingSlots;
  }

  /** Call it before the interrupt, which a call that has just timed out may take for its own. */
  public void stop() {
    stopped = true;
  }

  @Override
  public void run() {
    try {
      while (!stopped) {
        if (!sendWaiting()) {
          Thread.sleep(RETRY.toMillis());
        }
      }
    } catch (InterruptedException stopping) {
      // What is left is sent if the link starts again.
    }
  }

  /**
   * Outlives any failure, a full heap included: without this thread the other instances stay stale.
   */
  private boolean sendWaiting() throws InterruptedException {
    try {
      boolean sent = send(bus.outbox.takeAll());
      bus.status.worked(SENDING);
      return sent;
    } catch (RuntimeException | Error failure) {
      bus.status.noteIfAble(SENDING, failure);
      return false;
    }
  }

  private boolean send(List<Outbox.Batch> batches) {
    boolean sent = false;
    try {
      sent = transport.publish(batches.stream().flatMap(this::messagesOf).toList());
      return sent;
    } finally {
      bus.outbox.settle(batches, sent);
    }
  }

  private Stream<byte[]> messagesOf(Outbox.Batch batch) {
    CacheScope scope = batch.topic().scope();
    byte[] trailer =
        new MessageTrailer(
                batch.topic().kind(),
                pendingSlots.applyAsLong(scope),
                scope.prefix(),
                MessageTrailer.NO_STAMP)
            .encode();
    List<byte[]> keys =
        batch.keys().isAll() ? List.of(MessageTrailer.allKeys()) : batch.keys().list();
    return Invalidation.split(bus.id, scope.cache(), keys).stream()
        .map(message -> message.with(trailer).encode());
  }
}
