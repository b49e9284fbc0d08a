package dev.twoq.spring.internal.cluster;

import static java.util.Objects.requireNonNull;

import dev.twoq.spring.internal.support.Threads;
import java.io.IOException;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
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

/** Where connections come from, and how to learn the {@link Layout} behind them. */
final class Connections {
  private static final boolean LETTUCE = isPresent("io.lettuce.core.RedisClient");
  private static final boolean JEDIS = isPresent("redis.clients.jedis.Jedis");

  private final RedisConnectionFactory applications;
  private final Duration timeout;

  private final AtomicReference<@Nullable RedisConnectionFactory> own = new AtomicReference<>();

  /** Out of this field while it is in use, since not every client's can be shared. */
  private final AtomicReference<@Nullable RedisSentinelConnection> sentinel =
      new AtomicReference<>();

  Connections(RedisConnectionFactory applications, Duration timeout) {
    this.applications = applications;
    this.timeout = timeout;
  }

  private static boolean isPresent(String type) {
    return ClassUtils.isPresent(type, Connections.class.getClassLoader());
  }

  RedisConnectionFactory factory() {
    return Objects.requireNonNullElse(own.get(), applications);
  }

  /** Starts afresh, where the connections are the link's own. */
  void renew() {
    RedisConnectionFactory copy = LETTUCE ? OwnLettuce.copyOf(applications, timeout) : null;
    var unused = replace(copy == null && JEDIS ? OwnJedis.copyOf(applications) : copy);
  }

  Future<?> close() {
    return replace(null);
  }

  /**
   * Closes in the background, since that waits for servers which may be gone. The link's own
   * threads may have ended by then.
   */
  private Future<?> replace(@Nullable RedisConnectionFactory next) {
    RedisConnectionFactory old = own.getAndSet(next);
    RedisSentinelConnection asked = sentinel.getAndSet(null);
    return CompletableFuture.runAsync(
        () -> {
          closeQuietly(asked);
          if (old instanceof Lifecycle running) {
            running.stop();
          }
        },
        closing -> Threads.named("twoq-cluster-close").newThread(closing).start());
  }

  /**
   * Asks for the layout.
   *
   * @param thoroughly whether to ask the Cluster's nodes, and not only the client
   */
  Layout layout(RedisConnection connection, boolean thoroughly) {
    if (connection instanceof RedisClusterConnection cluster) {
      RedisConnectionFactory copy = own.get();
      if (thoroughly && copy != null) {
        OwnLettuce.refreshTopology(copy);
      } else if (thoroughly && JEDIS && connection instanceof JedisClusterConnection) {
        OwnJedis.refreshTopology(connection.getNativeConnection());
      }
      return Layout.ofCluster(cluster.clusterGetNodes());
    }
    RedisSentinelConfiguration sentinels = LETTUCE ? OwnLettuce.sentinelsOf(applications) : null;
    sentinels = sentinels == null && JEDIS ? OwnJedis.sentinelsOf(applications) : sentinels;
    return sentinels == null
        ? Layout.SINGLE
        : Layout.ofOne(masterNamed(requireNonNull(sentinels.getMaster()).getName()));
  }

  /**
   * The epoch moves as soon as a replica is promoted, and the address only when all others follow
   * it. It also tells a master that has come back from one that never left.
   */
  private String masterNamed(@Nullable String name) {
    RedisSentinelConnection asked = sentinel.getAndSet(null);
    asked = asked == null ? factory().getSentinelConnection() : asked;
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

  private static void closeQuietly(@Nullable RedisSentinelConnection connection) {
    try {
      if (connection != null) {
        connection.close();
      }
    } catch (IOException | RuntimeException broken) {
      // It is of no more use either way.
    }
  }
}
