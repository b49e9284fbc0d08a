package dev.twoq.spring.internal.cluster.redis.client;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.Method;
import org.jspecify.annotations.Nullable;
import org.springframework.data.redis.connection.RedisConnection;
import org.springframework.data.redis.connection.RedisConnectionFactory;
import org.springframework.data.redis.connection.RedisSentinelConfiguration;
import org.springframework.data.redis.connection.jedis.JedisClientConfiguration;
import org.springframework.data.redis.connection.jedis.JedisConnectionFactory;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;
import redis.clients.jedis.commands.KeyBinaryCommands;
import redis.clients.jedis.params.ScanParams;
import redis.clients.jedis.resps.ScanResult;

/**
 * A copy of the application's Jedis factory, which the link can replace. At a failover a pool keeps
 * the connections in use, and they lead to the old master. Loaded only with Jedis.
 */
final class OwnJedis {
  private OwnJedis() {}

  /**
   * Returns null for another client's factory, and for a subclass, which may connect its own way.
   */
  static @Nullable RedisConnectionFactory copyOf(RedisConnectionFactory factory) {
    if (!(factory instanceof JedisConnectionFactory theirs)
        || ClassUtils.getUserClass(factory) != JedisConnectionFactory.class) {
      return null;
    }
    JedisClientConfiguration client = theirs.getClientConfiguration();
    JedisConnectionFactory copy;
    if (theirs.isRedisClusterAware()) {
      copy = new JedisConnectionFactory(requireNonNull(theirs.getClusterConfiguration()), client);
    } else if (theirs.isRedisSentinelAware()) {
      copy = new JedisConnectionFactory(requireNonNull(theirs.getSentinelConfiguration()), client);
    } else {
      copy =
          new JedisConnectionFactory(requireNonNull(theirs.getStandaloneConfiguration()), client);
    }
    copy.afterPropertiesSet();
    return copy;
  }

  /** Returns null for another client's connection. */
  static @Nullable ScanPage scan(RedisConnection connection, String cursor, byte[] pattern) {
    if (!(connection.getNativeConnection() instanceof KeyBinaryCommands commands)) {
      return null;
    }
    ScanResult<byte[]> page =
        commands.scan(Script.bytes(cursor), new ScanParams().match(pattern).count(ScanPage.COUNT));
    return new ScanPage(page.getResult(), page.getCursor());
  }

  /** By itself Jedis does so only when redirected or cut off, and before 8.0 it has no API. */
  static void refreshTopology(Object client) {
    Object provider = JedisFields.PROVIDER.in(client);
    Method renew =
        provider == null ? null : ReflectionUtils.findMethod(provider.getClass(), "renewSlotCache");
    if (renew != null) {
      ReflectionUtils.invokeMethod(renew, provider);
    }
  }

  static @Nullable RedisSentinelConfiguration sentinelsOf(RedisConnectionFactory factory) {
    return factory instanceof JedisConnectionFactory jedis
        ? jedis.getSentinelConfiguration()
        : null;
  }
}
