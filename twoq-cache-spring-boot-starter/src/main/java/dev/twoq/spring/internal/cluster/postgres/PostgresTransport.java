package dev.twoq.spring.internal.cluster.postgres;

import static java.util.Objects.requireNonNull;

import dev.twoq.spring.internal.cluster.invalidation.InvalidationBus;
import dev.twoq.spring.internal.cluster.invalidation.InvalidationTransport;
import dev.twoq.spring.internal.registry.ClusterSupport.Event;
import dev.twoq.spring.internal.support.Threads;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.ReentrantLock;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

/**
 * Carries invalidations over {@code LISTEN} and {@code NOTIFY}, on one connection. PostgreSQL loses
 * none while that lasts, so the caches are cleared only when a new one begins.
 *
 * <p>The driver cannot send while it waits for notifications. So the link's thread waits for a few
 * milliseconds at a time, and the sender gets the connection in between. That also gathers a busy
 * instance's invalidations into few transactions, each of which takes a lock on the whole server.
 */
final class PostgresTransport implements InvalidationTransport {
  private static final Log log = LogFactory.getLog("dev.twoq.spring");

  private static final String LINKING = "The link to PostgreSQL";
  private static final String SWALLOWED =
      "PostgreSQL's notifications do not reach this instance, so it does not hear of other instances' changes. A pooler in"
          + " transaction mode, such as PgBouncer, drops them. Switch it to session mode, or declare a DataSource bean named"
          + " twoqDataSource that connects to PostgreSQL directly";

  private static final int WAIT_MILLIS = 4;
  private static final Duration HEARTBEAT = Duration.ofSeconds(1);
  private static final Duration RETRY = Duration.ofMillis(250);
  private static final Duration PROBE_PATIENCE = Duration.ofSeconds(2);
  private static final Duration BETWEEN_PROBES = Duration.ofSeconds(10);

  private final PostgresConnections connections;
  private final InvalidationBus bus;
  private final String channel;

  /** It is fair, so that the two threads take turns. */
  private final ReentrantLock lock = new ReentrantLock(true);

  /** Null while there is no connection. Used under the lock. */
  private volatile @Nullable PostgresSession session;

  private volatile boolean listening;
  private @Nullable Thread thread;

  // These belong to the link's thread.
  private CompletableFuture<Optional<Throwable>> attempted = new CompletableFuture<>();
  private boolean warnedOfPooler;

  PostgresTransport(PostgresConnections connections, InvalidationBus bus, String namespace) {
    this.connections = connections;
    this.bus = bus;
    channel = NotificationFormat.channelOf(namespace);
  }

  @Override
  public CompletableFuture<Optional<Throwable>> start() {
    attempted = new CompletableFuture<>();
    thread = Threads.named("twoq-cluster-link").newThread(this::keepUp);
    thread.start();
    return attempted;
  }

  /** Outlives any failure, a full heap included. */
  private void keepUp() {
    try {
      while (true) {
        try (PostgresSession opened = connections.open()) {
          serve(opened);
        } catch (SQLException | RuntimeException | Error failure) {
          down(failure);
          Thread.sleep(RETRY.toMillis());
        }
      }
    } catch (InterruptedException stopped) {
      listening = false;
    }
  }

  private void serve(PostgresSession opened) throws SQLException, InterruptedException {
    try {
      session = opened;
      while (!hearsAnotherSession(opened)) {
        reportPooler();
        Thread.sleep(BETWEEN_PROBES.toMillis());
      }
      locked(() -> opened.listen(channel));
      bus.inbox.resync();
      listening = true;
      warnedOfPooler = false;
      bus.status.worked(LINKING);
      log.info("Linked to PostgreSQL on channel " + channel);
      attempted.complete(Optional.empty());
      receive(opened);
    } finally {
      lock.lock();
      try {
        session = null;
      } finally {
        lock.unlock();
      }
    }
  }

  /**
   * A pooler accepts {@code LISTEN} and delivers nothing. A session may still hear what it sends
   * itself, so the probe comes from a second one. It has a channel of its own, since a pooler's
   * connection stays subscribed and passes to the application.
   */
  private boolean hearsAnotherSession(PostgresSession opened)
      throws SQLException, InterruptedException {
    String own = "twoq-probe:" + Long.toHexString(bus.id);
    locked(() -> opened.listen(own));
    try (PostgresSession other = connections.open()) {
      other.send(own, List.of(""));
    }
    List<PostgresSession.Notification> heard = new ArrayList<>();
    for (long start = System.nanoTime();
        heard.isEmpty() && System.nanoTime() - start < PROBE_PATIENCE.toNanos(); ) {
      locked(() -> heard.addAll(opened.receive(WAIT_MILLIS)));
    }
    locked(opened::stopListening);
    return !heard.isEmpty();
  }

  private void reportPooler() {
    bus.status.show(LINKING, SWALLOWED);
    if (!warnedOfPooler) {
      warnedOfPooler = true;
      log.warn(SWALLOWED);
    }
    attempted.complete(Optional.empty());
  }

  private void receive(PostgresSession opened) throws SQLException, InterruptedException {
    NotificationFormat format = new NotificationFormat();
    while (true) {
      for (long start = System.nanoTime(); System.nanoTime() - start < HEARTBEAT.toNanos(); ) {
        locked(
            () ->
                opened.receive(WAIT_MILLIS).stream()
                    .filter(notification -> notification.channel().equals(channel))
                    .forEach(notification -> format.decode(notification.payload(), bus.inbox)));
      }
      locked(opened::ping);
    }
  }

  private interface Step {
    void run() throws SQLException;
  }

  private void locked(Step step) throws SQLException, InterruptedException {
    lock.lockInterruptibly();
    try {
      step.run();
    } finally {
      lock.unlock();
    }
  }

  private void down(Throwable failure) {
    boolean news = listening || !attempted.isDone();
    listening = false;
    bus.status.noteIfAble(LINKING, failure);
    if (news && !(failure instanceof UnsuitableDataSourceException)) {
      log.warn(
          LINKING
              + " failed: "
              + bus.status.describe(failure)
              + ". Caches serve local values, and are cleared when it returns.");
    }
    attempted.complete(Optional.of(failure));
  }

  @Override
  public boolean publish(List<byte[]> messages) {
    List<String> payloads = NotificationFormat.encode(messages);
    lock.lock();
    try {
      PostgresSession current = session;
      if (current != null) {
        current.send(channel, payloads);
        bus.status.counter(Event.SENT).add(messages.size());
        bus.status.worked("Notifying");
      }
      return current != null;
    } catch (SQLException failure) {
      bus.status.failed("Notifying", failure);
      return false;
    } finally {
      lock.unlock();
    }
  }

  @Override
  public boolean canPublish() {
    return session != null;
  }

  @Override
  public boolean isConnected() {
    return listening;
  }

  @Override
  public void stop() throws InterruptedException {
    Thread stopping = requireNonNull(thread);
    stopping.interrupt();
    stopping.join(PATIENCE.toMillis());
  }

  @Override
  public void close() {}
}
