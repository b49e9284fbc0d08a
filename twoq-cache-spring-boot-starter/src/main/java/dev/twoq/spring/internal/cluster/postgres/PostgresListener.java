package dev.twoq.spring.internal.cluster.postgres;

import static java.util.Objects.requireNonNull;

import dev.twoq.spring.internal.cluster.invalidation.InvalidationBus;
import dev.twoq.spring.internal.registry.ClusterSupport;
import dev.twoq.spring.internal.support.Futures;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

/**
 * The thread that keeps the link's connection up and reads it, from one start of the link until its
 * stop. PostgreSQL loses no notification while a connection lasts, so the caches are cleared only
 * when a new one begins.
 *
 * <p>The driver cannot send while it waits for notifications. So this thread waits for a few
 * milliseconds at a time, and the sender gets the connection in between. That also gathers a busy
 * instance's invalidations into few transactions.
 *
 * <p>A pooler may accept {@code LISTEN} and deliver nothing. So the link counts as up only once a
 * <em>probe</em> has arrived, and the probe is repeated now and then. It is sent from a second
 * session, because a session may still hear what it sends itself.
 */
final class PostgresListener implements Runnable {
  private static final Log log = LogFactory.getLog("dev.twoq.spring");
  private static final String LINKING = "The link to PostgreSQL";
  private static final String CURE =
      "declare a DataSource that connects to the primary directly, as @Bean(defaultCandidate = false) DataSource twoqDataSource()";
  private static final String BEHIND_POOLER =
      "PostgreSQL's notifications do not reach this instance, so it does not hear of other instances' changes. A pooler in transaction mode, such as PgBouncer, drops them. Switch it to session mode, or "
          + CURE;
  private static final String POOL_TOO_SMALL =
      "The link to PostgreSQL gets no second connection from the DataSource, so it has given the first one back. Enlarge the pool, or "
          + CURE;
  private static final String ON_STANDBY =
      "The link to PostgreSQL has reached a standby, which cannot listen. Add targetServerType=primary to the URL, or "
          + CURE;
  private static final String READ_ONLY_TRANSACTION = "25006";
  private static final int WAIT_MILLIS = 4;
  private static final Duration HEARTBEAT = Duration.ofSeconds(1);
  private static final Duration FIRST_RETRY = Duration.ofMillis(250);
  private static final Duration LONGEST_RETRY = Duration.ofSeconds(2);
  private static final Duration PROBE_TIMEOUT = Duration.ofSeconds(2);
  private static final Duration BETWEEN_PROBES = Duration.ofSeconds(15);

  /** Done after the first attempt to connect, with its failure if it had one. */
  final CompletableFuture<Optional<Throwable>> attempted = new CompletableFuture<>();

  volatile boolean listening;

  /** Set before the interrupt, which a pool or a removal listener may swallow. */
  volatile boolean stopped;

  /** Null while there is no connection. */
  volatile @Nullable PostgresSession session;

  private final PostgresConnections connections;
  private final InvalidationBus bus;
  private final String channel;

  /**
   * The probe has a channel of its own, since a pooler's connection stays subscribed and passes to
   * the application.
   */
  private final String probeChannel;

  private NotificationFormat format = new NotificationFormat();
  private Duration retry = FIRST_RETRY;
  private String logged = "";

  PostgresListener(PostgresConnections connections, InvalidationBus bus, String channel) {
    this.connections = connections;
    this.bus = bus;
    this.channel = channel;
    probeChannel = "twoq-probe:" + Long.toHexString(bus.id);
  }

  /** Outlives any failure, a full heap included. */
  @Override
  public void run() {
    try {
      while (!stopped) {
        try (PostgresSession opened = await(connections.open())) {
          session = opened;
          serve(opened);
        } catch (SQLException | ExecutionException | RuntimeException | Error failure) {
          down(failure);
        } finally {
          listening = false;
          session = null;
        }
        Thread.sleep(stopped ? 0 : retry.toMillis());
        retry = Collections.min(List.of(retry.multipliedBy(2), LONGEST_RETRY));
      }
    } catch (InterruptedException stopping) {
      // The session has been closed.
    }
  }

  private static PostgresSession await(CompletableFuture<PostgresSession> opening)
      throws InterruptedException, ExecutionException {
    try {
      return opening.get();
    } catch (InterruptedException stopping) {
      opening.cancel(false);
      var unused = opening.thenAccept(PostgresSession::close);
      throw stopping;
    }
  }

  private void serve(PostgresSession opened)
      throws SQLException, InterruptedException, ExecutionException {
    format = new NotificationFormat();
    while (!hearsProbe(opened)) {
      report(BEHIND_POOLER);
      opened.stopListening();
      // The other instances can still hear this one.
      Thread.sleep(BETWEEN_PROBES.toMillis());
    }
    opened.listen(channel);
    bus.inbox.resync();
    listening = true;
    retry = FIRST_RETRY;
    logged = "";
    bus.status.worked(LINKING);
    log.info("Linked to PostgreSQL on channel " + channel);
    attempted.complete(Optional.empty());
    do {
      for (long beat = 0; beat < BETWEEN_PROBES.dividedBy(HEARTBEAT); beat++) {
        receiveFor(opened, HEARTBEAT);
        opened.ping();
      }
    } while (stillHearsProbe(opened));
  }

  /** A probe that cannot be sent says nothing about the connection that works. */
  private boolean stillHearsProbe(PostgresSession opened)
      throws SQLException, InterruptedException {
    try {
      return hearsProbe(opened);
    } catch (ExecutionException notSent) {
      return true;
    }
  }

  private boolean hearsProbe(PostgresSession opened)
      throws SQLException, InterruptedException, ExecutionException {
    opened.listen(probeChannel);
    CompletableFuture<Boolean> sent = connections.notifyFromAnotherSession(probeChannel);
    boolean heard = false;
    while (!heard && !sent.isDone()) {
      heard = receive(opened);
    }
    if (heard) {
      return true;
    }
    // If the connection is broken, that is the failure to report, and not the second one's.
    if (sent.isCompletedExceptionally()) {
      opened.ping();
    }
    sent.get();
    if (receiveFor(opened, PROBE_TIMEOUT)) {
      return true;
    }
    // A server that is only slow delivers the probe with its next answer.
    opened.ping();
    return receive(opened);
  }

  /** Returns true as soon as a probe has arrived. */
  private boolean receiveFor(PostgresSession opened, Duration time)
      throws SQLException, InterruptedException {
    for (long start = System.nanoTime(); System.nanoTime() - start < time.toNanos(); ) {
      if (receive(opened)) {
        return true;
      }
    }
    return false;
  }

  /** Passes on the messages that have arrived, and tells whether a probe has. */
  private boolean receive(PostgresSession opened) throws SQLException, InterruptedException {
    if (stopped) {
      throw new InterruptedException();
    }
    boolean probe = false;
    for (PostgresSession.Notification notification : opened.receive(WAIT_MILLIS)) {
      if (notification.channel().equals(channel)) {
        format.decode(notification.payload(), bus.inbox);
      }
      probe |= notification.channel().equals(probeChannel);
    }
    return probe;
  }

  private void down(Throwable failure) {
    try {
      Throwable cause =
          failure instanceof ExecutionException
              ? Futures.unwrap(requireNonNull(failure.getCause()))
              : failure;
      PostgresSession first = session;
      bus.status.counter(ClusterSupport.Event.ERROR).increment();
      if (cause instanceof UnsuitableDataSourceException) {
        String problem = LINKING + " cannot work: " + cause.getMessage();
        if (attempted.complete(Optional.of(cause))) {
          // Start-up fails with this message, so it need not be logged too.
          logged = problem;
        }
        report(problem);
      } else if (cause instanceof SQLException refusal
          && READ_ONLY_TRANSACTION.equals(refusal.getSQLState())) {
        report(ON_STANDBY);
      } else if (failure instanceof ExecutionException && first != null && first.borrowed) {
        retry = BETWEEN_PROBES.multipliedBy(2);
        report(POOL_TOO_SMALL);
      } else {
        String problem = LINKING + " failed: " + bus.status.describe(cause);
        bus.status.show(LINKING, problem);
        if (logged.isEmpty() && !stopped) {
          logged = problem;
          log.warn(problem + ". Caches serve local values, and are cleared when it returns.");
        }
        attempted.complete(Optional.empty());
      }
    } catch (VirtualMachineError again) {
      // The next attempt reports it, if it fails too.
    }
  }

  /** Shows a problem in health, and logs it unless it was the last one logged. */
  private void report(String problem) {
    bus.status.show(LINKING, problem);
    if (!problem.equals(logged)) {
      logged = problem;
      log.warn(problem);
    }
    attempted.complete(Optional.empty());
  }
}
