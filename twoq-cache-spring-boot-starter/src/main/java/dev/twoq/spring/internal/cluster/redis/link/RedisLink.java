package dev.twoq.spring.internal.cluster.redis.link;

import dev.twoq.spring.internal.cluster.invalidation.InvalidationBus;
import dev.twoq.spring.internal.cluster.redis.client.RedisConnections;
import dev.twoq.spring.internal.support.Threads;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.ScheduledExecutorService;
import org.springframework.data.redis.connection.RedisConnectionFactory;

/** What the transport and the second level share: connections, threads and the channel. */
public final class RedisLink {
  private static final int MAX_THREADS = 64;

  public final InvalidationBus bus;
  public final RedisConnections connections;
  public final RedisCommandRouter router;
  public final RedisChannel channel;
  public final TagProgress tagProgress = new TagProgress();

  /** For the link's own work that may block. */
  public final ExecutorService threads = Threads.pool("twoq-cluster", MAX_THREADS);

  /** For asynchronous callers, which go on to run the application's code. */
  public final ExecutorService continuations = Threads.pool("twoq-cluster-caller", MAX_THREADS);

  public final ScheduledExecutorService timer = Threads.timer("twoq-cluster-timer");

  /** Runs each time that the link has come up. */
  public volatile Runnable onLinked = () -> {};

  final Duration timeout;

  /** Takes the counters under which scripts other than the channel's publish. */
  public RedisLink(
      RedisConnectionFactory factory,
      InvalidationBus bus,
      String namespace,
      Duration timeout,
      List<byte[]> otherCounters) {
    this.bus = bus;
    this.timeout = timeout;
    connections = new RedisConnections(factory, timeout);
    router = new RedisCommandRouter(connections, bus.status, timeout, timer);
    channel = new RedisChannel(namespace, router, bus.status, otherCounters);
  }

  void close() {
    router.close();
    timer.shutdownNow();
    threads.shutdown();
    continuations.shutdown();
  }
}
