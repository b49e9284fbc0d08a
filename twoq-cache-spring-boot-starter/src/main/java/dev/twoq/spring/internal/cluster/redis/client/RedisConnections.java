package dev.twoq.spring.internal.cluster.redis.client;

import static java.util.Objects.requireNonNull;

import dev.twoq.spring.internal.support.Threads;
import java.time.Duration;
import java.util.Objects;
import java.util.Optional;
import java.util.Properties;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.springframework.context.Lifecycle;
import org.springframework.data.redis.connection.RedisClusterConnection;
import org.springframework.data.redis.connection.RedisConnection;
import org.springframework.data.redis.connection.RedisConnectionFactory;
import org.springframework.data.redis.connection.RedisSentinelConfiguration;
import org.springframework.data.redis.connection.RedisSentinelConnection;
import org.springframework.data.redis.connection.RedisServer;
import org.springframework.data.redis.connection.jedis.JedisClusterConnection;
import org.springframework.util.ClassUtils;

/** Where connections come from, and how to learn the {@link RedisTopology} behind them. */
public final class RedisConnections {
  private static final boolean LETTUCE = isPresent("io.lettuce.core.RedisClient");
  private static final boolean JEDIS = isPresent("redis.clients.jedis.Jedis");

  /** Closing waits for servers which may be gone, and the link's own threads may have ended. */
  public static final Executor CLOSER =
      closing -> Threads.named("twoq-cluster-close").newThread(closing).start();

  private final RedisConnectionFactory applicationFactory;
  private final Duration timeout;
  private final SentinelProbe probe = new SentinelProbe();

  private final AtomicReference<@Nullable RedisConnectionFactory> own = new AtomicReference<>();

  /** Out of this field while it is in use, since not every client's can be shared. */
  private final AtomicReference<@Nullable RedisSentinelConnection> sentinel =
      new AtomicReference<>();

  public RedisConnections(RedisConnectionFactory applicationFactory, Duration timeout) {
    this.applicationFactory = applicationFactory;
    this.timeout = timeout;
  }

  private static boolean isPresent(String type) {
    return ClassUtils.isPresent(type, RedisConnections.class.getClassLoader());
  }

  public RedisConnectionFactory factory() {
    return Objects.requireNonNullElse(own.get(), applicationFactory);
  }

  /** Starts afresh, where the connections are the link's own. */
  public void renew() {
    Optional.ofNullable(sentinels()).ifPresent(probe::check);
    RedisConnectionFactory copy = LETTUCE ? OwnLettuce.copyOf(applicationFactory, timeout) : null;
    var unused = replace(copy == null && JEDIS ? OwnJedis.copyOf(applicationFactory) : copy);
  }

  public Future<?> close() {
    return replace(null);
  }

  private Future<?> replace(@Nullable RedisConnectionFactory next) {
    RedisConnectionFactory old = own.getAndSet(next);
    RedisSentinelConnection asked = sentinel.getAndSet(null);
    return CompletableFuture.runAsync(
        () -> {
          closeQuietly(asked);
          if (old instanceof Lifecycle running) {
            running.stop();
          } else if (old instanceof AutoCloseable open) {
            closeQuietly(open);
          }
        },
        CLOSER);
  }

  /**
   * Asks for the layout.
   *
   * @param thoroughly whether to ask the Cluster's nodes, and not only the client
   */
  public RedisTopology topology(RedisConnection connection, boolean thoroughly) {
    if (connection instanceof RedisClusterConnection cluster) {
      RedisConnectionFactory copy = own.get();
      if (thoroughly && JEDIS && connection instanceof JedisClusterConnection) {
        OwnJedis.refreshTopology(connection.getNativeConnection());
      } else if (thoroughly && LETTUCE && copy != null) {
        OwnLettuce.refreshTopology(copy);
      }
      return RedisTopology.ofCluster(cluster.clusterGetNodes());
    }
    RedisSentinelConfiguration sentinels = sentinels();
    return sentinels == null ? single(connection) : RedisTopology.ofOne(masterOf(sentinels));
  }

  private @Nullable RedisSentinelConfiguration sentinels() {
    RedisSentinelConfiguration found = LETTUCE ? OwnLettuce.sentinelsOf(applicationFactory) : null;
    return found == null && JEDIS ? OwnJedis.sentinelsOf(applicationFactory) : found;
  }

  /**
   * Names a server by the history of its data, which changes when a replica is promoted or the
   * server restarts. One address may lead to one server after another, as on ElastiCache.
   */
  private static RedisTopology single(RedisConnection connection) {
    Properties info = requireNonNull(connection.serverCommands().info("replication"));
    if ("slave".equals(info.getProperty("role"))
        && !"0".equals(info.getProperty("slave_read_only"))) {
      throw new RedisErrors.NotAMaster();
    }
    return RedisTopology.ofOne(info.getProperty("master_replid", ""));
  }

  /**
   * Runs a plain {@code SCAN}, or returns null where that might go to a replica or the client is
   * unknown.
   */
  public @Nullable ScanPage scan(RedisConnection connection, String cursor, byte[] pattern) {
    ScanPage page =
        LETTUCE && own.get() != null ? OwnLettuce.scan(connection, cursor, pattern) : null;
    return page == null && JEDIS ? OwnJedis.scan(connection, cursor, pattern) : page;
  }

  /** Returns a connection that no pool will lend to anybody else afterwards. */
  public static RedisConnection forSubscribing(RedisConnectionFactory factory) {
    RedisConnection connection = factory.getConnection();
    return JEDIS ? JedisSubscriptions.neverReturned(connection) : connection;
  }

  /**
   * The epoch moves as soon as a replica is promoted, and the address only when all others follow
   * it. It also tells a master that has come back from one that never left.
   */
  private String masterOf(RedisSentinelConfiguration sentinels) {
    String name = requireNonNull(sentinels.getMaster()).getName();
    RedisSentinelConnection asked = sentinel.getAndSet(null);
    if (asked == null) {
      probe.check(sentinels);
      asked = factory().getSentinelConnection();
    }
    try {
      RedisServer master =
          asked.masters().stream()
              .filter(each -> Objects.equals(each.getName(), name))
              .findFirst()
              .orElseThrow();
      asked = sentinel.getAndSet(asked);
      return master.getHost() + ":" + master.getPort() + "/" + master.getConfigEpoch();
    } finally {
      closeQuietly(asked);
    }
  }

  private static void closeQuietly(@Nullable AutoCloseable connection) {
    try {
      if (connection != null) {
        connection.close();
      }
    } catch (Exception broken) {
      // It is of no more use either way.
    }
  }
}
