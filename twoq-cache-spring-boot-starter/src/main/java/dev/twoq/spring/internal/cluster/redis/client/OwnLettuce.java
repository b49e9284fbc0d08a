package dev.twoq.spring.internal.cluster.redis.client;

import static java.util.Objects.requireNonNull;

import io.lettuce.core.ClientOptions;
import io.lettuce.core.KeyScanCursor;
import io.lettuce.core.LettuceFutures;
import io.lettuce.core.RedisClient;
import io.lettuce.core.ScanArgs;
import io.lettuce.core.ScanCursor;
import io.lettuce.core.api.async.RedisAsyncCommands;
import io.lettuce.core.cluster.RedisClusterClient;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.springframework.data.redis.connection.RedisConnection;
import org.springframework.data.redis.connection.RedisConnectionFactory;
import org.springframework.data.redis.connection.RedisSentinelConfiguration;
import org.springframework.data.redis.connection.lettuce.LettuceClientConfiguration;
import org.springframework.data.redis.connection.lettuce.LettuceConnectionFactory;
import org.springframework.util.ClassUtils;

/**
 * A copy of the application's Lettuce factory. The application's own may read from replicas, stays
 * on a master that Sentinel has replaced, and by default never learns that a Cluster has changed.
 * Loaded only with Lettuce.
 */
final class OwnLettuce {
  /** Also limits the handshake with each node, so it must leave time to try the others. */
  private static final Duration LEAST_TIMEOUT = Duration.ofSeconds(2);

  private OwnLettuce() {}

  /**
   * Returns null for another client's factory, and for a subclass, which may connect in its own
   * way.
   */
  static @Nullable RedisConnectionFactory copyOf(RedisConnectionFactory factory, Duration timeout) {
    if (!(factory instanceof LettuceConnectionFactory theirs)
        || ClassUtils.getUserClass(theirs) != LettuceConnectionFactory.class) {
      return null;
    }
    if (!theirs.isClusterAware() && !theirs.isRedisSentinelAware()) {
      return new LettuceSingleServer(theirs, (RedisClient) theirs.getRequiredNativeClient());
    }
    LettuceClientConfiguration given = theirs.getClientConfiguration();
    var client = LettuceClientConfiguration.builder();
    client.commandTimeout(timeout.compareTo(LEAST_TIMEOUT) > 0 ? timeout : LEAST_TIMEOUT);
    given.getClientResources().ifPresent(client::clientResources);
    given.getClientOptions().ifPresent(client::clientOptions);
    if (!theirs.isClusterAware()) {
      // The link reconnects by itself. Lettuce would log each of its own attempts, and a stack
      // trace for those that it leaves unfinished.
      client.clientOptions(
          given
              .getClientOptions()
              .orElseGet(ClientOptions::create)
              .mutate()
              .autoReconnect(false)
              .build());
    }
    given.getClientName().ifPresent(client::clientName);
    given.getRedisCredentialsProviderFactory().ifPresent(client::redisCredentialsProviderFactory);
    if (given.isUseSsl()) {
      var ssl = client.useSsl().verifyPeer(given.getVerifyMode());
      if (given.isStartTls()) {
        ssl.startTls();
      }
    }
    LettuceConnectionFactory copy =
        theirs.isClusterAware()
            ? new LettuceConnectionFactory(
                requireNonNull(theirs.getClusterConfiguration()), client.build())
            : new LettuceConnectionFactory(
                requireNonNull(theirs.getSentinelConfiguration()), client.build());
    copy.start();
    return copy;
  }

  /** Returns null for another client's connection. */
  @SuppressWarnings("unchecked")
  static @Nullable ScanPage scan(RedisConnection connection, String cursor, byte[] pattern) {
    if (!(connection.getNativeConnection() instanceof RedisAsyncCommands<?, ?> commands)) {
      return null;
    }
    KeyScanCursor<byte[]> page =
        LettuceFutures.awaitOrCancel(
            ((RedisAsyncCommands<byte[], byte[]>) commands)
                .scan(ScanCursor.of(cursor), ScanArgs.Builder.limit(ScanPage.COUNT).match(pattern)),
            1,
            TimeUnit.MINUTES);
    return new ScanPage(page.getKeys(), page.getCursor());
  }

  static void refreshTopology(RedisConnectionFactory copy) {
    if (copy instanceof LettuceConnectionFactory lettuce
        && lettuce.getNativeClient() instanceof RedisClusterClient client) {
      client.refreshPartitions();
    }
  }

  static @Nullable RedisSentinelConfiguration sentinelsOf(RedisConnectionFactory factory) {
    return factory instanceof LettuceConnectionFactory lettuce
        ? lettuce.getSentinelConfiguration()
        : null;
  }
}
