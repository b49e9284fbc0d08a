package dev.twoq.spring.internal.cluster.redis.link;

import static dev.twoq.spring.internal.cluster.invalidation.InvalidationTransport.CONNECT_TIMEOUT;
import static java.util.Objects.requireNonNull;

import dev.twoq.spring.internal.cluster.redis.client.RedisErrors;
import dev.twoq.spring.internal.cluster.redis.client.RedisTopology;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import org.springframework.data.redis.connection.RedisClusterConnection;

/**
 * The one thread that keeps the link up. To come up it subscribes, and then clears the local
 * caches, since a message may have been missed. Each second it checks the subscription, the numbers
 * of the messages and who the masters are.
 */
final class ConnectionMonitor implements Runnable {
  private static final Log log = LogFactory.getLog("dev.twoq.spring");
  private static final String LINKING = "The link to Redis";
  private static final String SURVEYING = "Asking which server is the master";
  private static final Duration HEARTBEAT = Duration.ofSeconds(1);
  private static final Duration RETRY = Duration.ofMillis(250);
  private static final int BEATS_PER_SURVEY = 10;

  /** Done after the first attempt to connect, with its failure if it had one. */
  final CompletableFuture<Optional<Throwable>> attempted = new CompletableFuture<>();

  /** Set before the interrupt, which a client or a removal listener may swallow. */
  volatile boolean stopped;

  private final RedisLink link;
  private final RedisCommandRouter router;
  private RedisReceiver receiver;
  private final AtomicReference<@Nullable RedisTopology> surveyed = new AtomicReference<>();
  private CompletableFuture<?> survey = CompletableFuture.completedFuture(null);
  private @Nullable RedisSubscriber subscriber;
  private int beats;
  private int silentBeats;

  /** See {@link RedisSubscriber#ping}. It changes when an ACL refuses that form. */
  private boolean pingsByUnsubscribing = true;

  /** Whether changes may have gone to a replica since the link last came up. */
  private boolean sawReplica;

  ConnectionMonitor(RedisLink link) {
    this.link = link;
    router = link.router;
    receiver = new RedisReceiver(link.bus.inbox, link.tagProgress);
  }

  @Override
  public void run() {
    try {
      while (!stopped) {
        try {
          if (!router.isLinked()) {
            connect();
          }
          Thread.sleep(HEARTBEAT.toMillis());
          check();
        } catch (ExecutionException | TimeoutException | RuntimeException | Error failure) {
          down(failure);
          Thread.sleep(RETRY.toMillis());
        }
      }
    } catch (InterruptedException stopping) {
      // It ends either way.
    }
    // An interrupt that is still pending would cut the closing short.
    Thread.interrupted();
    disconnect();
  }

  private void connect() throws InterruptedException, ExecutionException, TimeoutException {
    var unused = closeSubscriber();
    link.connections.renew();
    // Asked before it subscribes, so that a change in between shows at the next check.
    Optional<RedisTopology> topology = askForTopology(false).get();
    surveyed.set(null);
    boolean moved = topology.filter(this::namesAnotherMaster).isPresent();
    topology.ifPresent(this::adopt);
    if (moved) {
      // What was opened before Sentinel answered may lead to the master before.
      link.connections.renew();
    }
    receiver = new RedisReceiver(link.bus.inbox, link.tagProgress);
    RedisSubscriber opening =
        new RedisSubscriber(
            link.channel.name, link.threads, receiver::receive, link.bus.inbox::resyncSoon);
    subscriber = opening;
    subscribe(opening);
    List<String> stamps = link.channel.latestStamps(CONNECT_TIMEOUT);
    link.bus.inbox.resync();
    stamps.forEach(receiver.sequence::startAt);
    receiver.reportProgress();
    silentBeats = 0;
    router.heartbeatAnswered(router.silences());
    sawReplica |= router.takeReplicaError() != null;
    router.setLinked(true);
    if (sawReplica) {
      sawReplica = false;
      link.bus.recent.replay();
    }
    link.onLinked.run();
    link.bus.status.worked(LINKING);
    log.info("Linked to Redis on channel " + link.channel.name);
    attempted.complete(Optional.empty());
  }

  private void subscribe(RedisSubscriber opening)
      throws InterruptedException, ExecutionException, TimeoutException {
    try {
      opening.open(link.connections.factory()).get(CONNECT_TIMEOUT.toNanos(), TimeUnit.NANOSECONDS);
    } catch (ExecutionException failure) {
      router.setSubscriptionRefused(
          RedisErrors.codeOf(failure) != null && !RedisErrors.isFromReplica(failure));
      throw failure;
    }
  }

  private void ping() throws InterruptedException, ExecutionException, TimeoutException {
    try {
      requireNonNull(subscriber)
          .ping(pingsByUnsubscribing)
          .get(link.timeout.toNanos(), TimeUnit.NANOSECONDS);
    } catch (ExecutionException failure) {
      pingsByUnsubscribing ^= "NOPERM".equals(RedisErrors.codeOf(failure));
      throw failure;
    }
  }

  /**
   * Empty if a Sentinel or a single server cannot tell. A master may serve on without that, but a
   * Cluster cannot.
   */
  private CompletableFuture<Optional<RedisTopology>> askForTopology(boolean thoroughly) {
    return router.start(
        CONNECT_TIMEOUT,
        connection -> {
          try {
            RedisTopology found = link.connections.topology(connection, thoroughly);
            link.bus.status.worked(SURVEYING);
            return Optional.of(found);
          } catch (RuntimeException failure) {
            if (connection instanceof RedisClusterConnection
                || failure instanceof RedisErrors.NotAMaster) {
              throw failure;
            }
            String code = RedisErrors.codeOf(failure);
            // An ACL or a proxy may rule the question out for good, which is no fault.
            if (code != null && !code.equals("NOPERM") && !code.equals("ERR")) {
              link.bus.status.failed(SURVEYING, failure);
            }
            return Optional.empty();
          }
        });
  }

  private boolean namesAnotherMaster(RedisTopology topology) {
    return !topology.isCluster() && !topology.equals(router.topology());
  }

  /** Tells whether the masters have changed. */
  private boolean adopt(RedisTopology topology) {
    RedisTopology before = router.topology();
    router.setTopology(topology);

    boolean changed = !before.equals(topology);
    if (changed) {
      if (!before.equals(RedisTopology.SINGLE)) {
        log.info("Redis's masters have changed. Recent invalidations are made again.");
      }
      link.bus.recent.replay();
    }
    return changed;
  }

  private void check() throws InterruptedException, ExecutionException, TimeoutException {
    int silences = router.silences();
    Throwable refusal = router.takeReplicaError();
    if (refusal != null) {
      throw new ExecutionException(refusal);
    }
    ping();
    router.heartbeatAnswered(silences);
    if (lagsBehind()) {
      // The subscription answers, but it may not be where the messages are.
      log.warn("A message from another instance may not have arrived. The caches are cleared.");
      link.bus.inbox.resync();
      router.setLinked(false);
      return;
    }
    checkTopology();
    // In case a full inbox has dropped the last note.
    receiver.reportProgress();
    link.bus.inbox.takeOverLapsedDeletes();
  }

  private boolean lagsBehind() {
    try {
      List<String> stamps = link.channel.latestStamps(link.timeout);
      silentBeats = 0;
      return stamps.stream().filter(receiver.sequence::lags).count() > 0;
    } catch (CompletionException silence) {
      // Once may be a large value ahead on the same connection.
      if (++silentBeats > 1) {
        throw silence;
      }
      return false;
    }
  }

  /** The question runs in the background, since a dead node or Sentinel makes it slow. */
  private void checkTopology() throws ExecutionException {
    Throwable failure = survey.handle((done, own) -> own).getNow(null);
    if (failure != null && RedisErrors.isFromReplica(failure)) {
      survey = CompletableFuture.completedFuture(null);
      throw new ExecutionException(failure);
    }
    RedisTopology topology = surveyed.getAndSet(null);
    if (topology != null && namesAnotherMaster(topology)) {
      // The old master goes on answering until Sentinel demotes it.
      router.setLinked(false);
      adopt(topology);
      return;
    }
    if (topology != null && !adopt(topology) && !router.anySilent()) {
      link.bus.recent.forgetOld();
    }
    boolean calm = router.topology().isCluster() && !router.anySilent();
    if (survey.isDone() && (router.takeDoubt() || !calm || ++beats % BEATS_PER_SURVEY == 0)) {
      survey = askForTopology(true).thenAccept(found -> found.ifPresent(surveyed::set));
    }
  }

  /**
   * It outlives any failure, a full heap included: without this thread the link would stay as it
   * is.
   */
  private void down(Throwable failure) {
    boolean firstFailure = router.isLinked() || !attempted.isDone();
    try {
      router.setLinked(false);
      sawReplica |= RedisErrors.isFromReplica(failure);
      String problem = link.bus.status.note(LINKING, failure);
      if (firstFailure) {
        log.warn(problem + ". Caches serve local values, and are cleared when it returns.");
      }
      attempted.complete(Optional.of(failure));
    } catch (VirtualMachineError again) {
      // The next attempt reports it, if it fails too.
    }
  }

  /** Lets working connections close before their factory stops, which would close them again. */
  private void disconnect() {
    long patience = router.isLinked() ? link.timeout.toNanos() : 0;
    router.setLinked(false);
    for (Supplier<Future<?>> step :
        List.<Supplier<Future<?>>>of(this::closeSubscriber, link.connections::close)) {
      try {
        step.get().get(patience, TimeUnit.NANOSECONDS);
      } catch (InterruptedException | ExecutionException | TimeoutException e) {
        log.debug("A connection to Redis is left to close in the background");
      }
    }
  }

  private Future<?> closeSubscriber() {
    RedisSubscriber closing = subscriber;
    subscriber = null;
    return closing == null ? CompletableFuture.completedFuture(null) : closing.close();
  }
}
