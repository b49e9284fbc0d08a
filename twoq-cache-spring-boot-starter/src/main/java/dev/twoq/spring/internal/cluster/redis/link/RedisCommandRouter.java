package dev.twoq.spring.internal.cluster.redis.link;

import dev.twoq.spring.internal.cluster.invalidation.ClusterStatus;
import dev.twoq.spring.internal.cluster.redis.client.RedisConnections;
import dev.twoq.spring.internal.cluster.redis.client.RedisErrors;
import dev.twoq.spring.internal.cluster.redis.client.RedisTopology;
import java.time.Duration;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import org.springframework.data.redis.connection.RedisConnection;

/**
 * Runs commands on the master of a key. One that has left a command unanswered is silent: nobody
 * waits for it until it has answered a probe, and the others work on.
 */
public final class RedisCommandRouter {
  private static final Log log = LogFactory.getLog("dev.twoq.spring");
  private static final String REACHING = "Reaching a Redis master";
  private static final Duration BETWEEN_PROBES = Duration.ofMillis(250);

  /** A command was not sent, because the link is down or its master is silent. */
  public static final class Skipped extends RejectedExecutionException {
    private static final long serialVersionUID = 1;
  }

  private final ClusterStatus status;
  private final Duration timeout;
  private final ScheduledExecutorService timer;
  private final RedisCalls callersCalls;

  /** Apart from the callers', so that a burst of misses cannot hold up an invalidation. */
  private final RedisCalls ownCalls;

  private final Set<String> silent = ConcurrentHashMap.newKeySet();
  private volatile RedisTopology topology = RedisTopology.SINGLE;
  private volatile boolean linked;

  /** Whether Redis answers but refuses to subscribe, as a full one does. */
  private volatile boolean subscriptionRefused;

  private final AtomicBoolean topologyDoubted = new AtomicBoolean();
  private final AtomicReference<@Nullable Throwable> replicaError = new AtomicReference<>();

  /** Counts the times that all masters have stopped answering. */
  private final AtomicInteger silences = new AtomicInteger();

  private volatile int silencesAtLastHeartbeat;

  RedisCommandRouter(
      RedisConnections connections,
      ClusterStatus status,
      Duration timeout,
      ScheduledExecutorService timer) {
    this.status = status;
    this.timeout = timeout;
    this.timer = timer;
    callersCalls = new RedisCalls(connections::factory);
    ownCalls = new RedisCalls(connections::factory);
  }

  public RedisTopology topology() {
    return topology;
  }

  void setTopology(RedisTopology topology) {
    this.topology = topology;
  }

  boolean isLinked() {
    return linked;
  }

  public void setLinked(boolean linked) {
    this.linked = linked;
    subscriptionRefused &= !linked;
    if (!linked) {
      silent.clear();
      callersCalls.failQueued();
    }
  }

  void setSubscriptionRefused(boolean refused) {
    subscriptionRefused = refused;
  }

  /** Has the masters and their slots asked for again soon. */
  public void doubtTopology() {
    topologyDoubted.set(true);
  }

  /** Tells, once, that {@link #doubtTopology} has been called. */
  boolean takeDoubt() {
    return topologyDoubted.getAndSet(false);
  }

  /** Returns, once, an error that has shown the connections to lead to a replica. */
  @Nullable Throwable takeReplicaError() {
    return replicaError.getAndSet(null);
  }

  boolean anySilent() {
    return !silent.isEmpty();
  }

  boolean anyAnswers() {
    return linked && !silent.containsAll(topology.owners().values());
  }

  boolean canPublish() {
    return subscriptionRefused || anyAnswers();
  }

  int silences() {
    return silences.get();
  }

  /** Takes the count of {@link #silences} from before the heartbeat was sent. */
  void heartbeatAnswered(int count) {
    silencesAtLastHeartbeat = count;
  }

  /** The connection for commands may be back from an outage before the subscription is. */
  boolean isConnected() {
    return anyAnswers() && silencesAtLastHeartbeat == silences.get();
  }

  public boolean answers(byte[] key) {
    return linked && (silent.isEmpty() || !silent.contains(topology.masterOf(key)));
  }

  /**
   * Runs a command for a caller. The future is empty, and never fails, if it had no result.
   *
   * @param afterTimeout run when a call that timed out has ended, since it may have taken effect
   */
  public <T> CompletableFuture<Optional<T>> call(
      String activity, byte[] key, Function<RedisConnection, T> command, Runnable afterTimeout) {
    if (!answers(key)) {
      return CompletableFuture.completedFuture(Optional.empty());
    }
    return callersCalls
        .start(timeout, () -> answers(key), command, afterTimeout)
        .handle(
            (result, failure) -> {
              noteOutcome(activity, key, failure);
              return Optional.ofNullable(result);
            });
  }

  /** Runs a command for the link itself, and throws whatever kept it from a result. */
  public <T> T run(String activity, byte[] key, Function<RedisConnection, T> command) {
    if (!answers(key)) {
      throw new Skipped();
    }
    // Jedis cannot be interrupted, and on a Cluster the other masters must not wait for that.
    return (topology.isCluster() ? start(timeout, command) : ownCalls.runHere(timeout, command))
        .whenComplete((result, failure) -> noteOutcome(activity, key, failure))
        .join();
  }

  /**
   * Like {@link #run}, for a message: the others can still hear an instance that cannot hear them.
   */
  <T> T runEvenIfUnsubscribed(String activity, byte[] key, Function<RedisConnection, T> command) {
    if (!subscriptionRefused) {
      return run(activity, key, command);
    }
    return start(timeout, command)
        .whenComplete(
            (result, failure) -> {
              if (failure != null) {
                status.failed(activity, failure);
              }
            })
        .join();
  }

  /** Starts a command whether or not the link is up, and draws no conclusion from its end. */
  <T> CompletableFuture<T> start(Duration limit, Function<RedisConnection, T> command) {
    return ownCalls.start(limit, () -> true, command, () -> {});
  }

  private void noteOutcome(String activity, byte[] key, @Nullable Throwable failure) {
    if (failure == null) {
      status.worked(activity);
    } else if (RedisErrors.codeOf(failure) != null) {
      status.failed(activity, failure);
      if (RedisErrors.isFromReplica(failure)) {
        replicaError.set(failure);
      }
    } else if (!(failure instanceof RejectedExecutionException)) {
      String master = topology.masterOf(key);
      status.note(REACHING, failure);
      if (silent.add(master)) {
        if (!anyAnswers()) {
          silences.incrementAndGet();
          callersCalls.failQueued();
        }
        probe(master, key, true);
      }
    }
  }

  /** Any answer will do, a refusal too. So one slow command costs no more than itself. */
  private void probe(String master, byte[] key, boolean first) {
    var unused =
        start(timeout, connection -> Boolean.TRUE.equals(connection.keyCommands().exists(key)))
            .whenComplete(
                (answer, failure) -> {
                  if (failure == null
                      || RedisErrors.codeOf(failure) != null
                      || !topology.masterOf(key).equals(master)) {
                    silent.remove(master);
                  }
                  if (silent.isEmpty()) {
                    status.worked(REACHING);
                  } else if (silent.contains(master)) {
                    if (first && failure != null && topology.isCluster()) {
                      log.warn(
                          "A Redis master does not answer ("
                              + status.describe(failure)
                              + "). Its keys are not shared until it does.");
                    }
                    var unusedToo =
                        timer.schedule(
                            () -> probe(master, key, false),
                            BETWEEN_PROBES.toNanos(),
                            TimeUnit.NANOSECONDS);
                  }
                });
  }

  public void close() {
    callersCalls.close();
    ownCalls.close();
  }
}
