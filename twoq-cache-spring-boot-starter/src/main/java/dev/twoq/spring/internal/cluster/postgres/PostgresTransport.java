package dev.twoq.spring.internal.cluster.postgres;

import static java.util.Objects.requireNonNull;

import dev.twoq.spring.internal.cluster.invalidation.InvalidationBus;
import dev.twoq.spring.internal.cluster.invalidation.InvalidationTransport;
import dev.twoq.spring.internal.registry.ClusterSupport;
import dev.twoq.spring.internal.support.Batches;
import dev.twoq.spring.internal.support.Threads;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Carries invalidations over {@code LISTEN} and {@code NOTIFY}, on the one connection of its {@link
 * PostgresListener}.
 */
final class PostgresTransport implements InvalidationTransport {
  private static final String NOTIFYING = "Notifying";

  /** A transaction of this size ends well within the timeout. */
  private static final int BYTES_PER_TRANSACTION = 256 << 10;

  /**
   * After a batch of this size, which is some twenty keys, the sender pauses so that the next batch
   * is larger.
   */
  private static final int BUSY_BYTES = 256;

  private static final long BUSY_PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(25);

  private final PostgresConnections connections;
  private final InvalidationBus bus;
  private final String channel;
  private volatile PostgresListener listener;
  private @Nullable Thread thread;

  PostgresTransport(PostgresConnections connections, InvalidationBus bus, String namespace) {
    this.connections = connections;
    this.bus = bus;
    channel = NotificationFormat.channelOf(namespace);
    listener = new PostgresListener(connections, bus, channel);
  }

  @Override
  public CompletableFuture<Optional<Throwable>> start() {
    listener = new PostgresListener(connections, bus, channel);
    thread = Threads.named("twoq-cluster-link").newThread(listener);
    thread.start();
    return listener.attempted;
  }

  @Override
  public boolean publish(List<byte[]> messages) {
    PostgresSession session = listener.session;
    if (session == null) {
      return false;
    }
    try {
      for (List<byte[]> batch :
          Batches.of(messages, message -> message.length, BYTES_PER_TRANSACTION)) {
        session.send(channel, NotificationFormat.encode(batch));
        bus.status.counter(ClusterSupport.Event.SENT).add(batch.size());
      }
      bus.status.worked(NOTIFYING);
      if (messages.stream().mapToInt(message -> message.length).sum() >= BUSY_BYTES) {
        LockSupport.parkNanos(BUSY_PAUSE_NANOS);
      }
      return true;
    } catch (SQLException failure) {
      bus.status.failed(NOTIFYING, failure);
      return false;
    }
  }

  @Override
  public boolean canPublish() {
    PostgresSession session = listener.session;
    return session != null && session.isOpen();
  }

  @Override
  public boolean isConnected() {
    return listener.listening && canPublish();
  }

  @Override
  public void stop() throws InterruptedException {
    Thread stopping = requireNonNull(thread);
    listener.stopped = true;
    stopping.interrupt();
    stopping.join(CONNECT_TIMEOUT.toMillis());
  }

  @Override
  public void close() {
    connections.close();
  }
}
