package dev.twoq.spring.internal.cluster.redis.link;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.Method;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.DirectFieldAccessor;
import org.springframework.data.redis.connection.RedisConnection;
import org.springframework.data.redis.connection.RedisConnectionFactory;
import org.springframework.data.redis.connection.RedisSentinelConfiguration;
import org.springframework.data.redis.connection.jedis.JedisClientConfiguration;
import org.springframework.data.redis.connection.jedis.JedisClusterConnection;
import org.springframework.data.redis.connection.jedis.JedisConnection;
import org.springframework.data.redis.connection.jedis.JedisConnectionFactory;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.commands.KeyBinaryCommands;
import redis.clients.jedis.exceptions.JedisException;
import redis.clients.jedis.params.ScanParams;
import redis.clients.jedis.providers.ConnectionProvider;
import redis.clients.jedis.resps.ScanResult;

/**
 * A copy of the application's Jedis factory. An error reply ends a subscription, and Jedis then
 * returns the connection to its pool with replies unread, so the next borrower gets other commands'
 * answers. And at a failover a pool keeps the connections in use, which lead to the old master.
 * Loaded only with Jedis.
 */
final class OwnJedis {
  private OwnJedis() {}

  /**
   * Returns null for another client's factory, and for a subclass that can be used safely as it is.
   */
  static @Nullable RedisConnectionFactory copyOf(RedisConnectionFactory factory) {
    if (!(factory instanceof JedisConnectionFactory theirs) || canBeUsedAsItIs(theirs)) {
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

  /**
   * A subclass may connect in its own way. It is used if its connections can be {@linkplain
   * #discard discarded}.
   */
  private static boolean canBeUsedAsItIs(JedisConnectionFactory factory) {
    if (ClassUtils.getUserClass(factory) == JedisConnectionFactory.class) {
      return false;
    }
    try (RedisConnection connection = factory.getConnection()) {
      return connection.getNativeConnection().getClass() == Jedis.class;
    }
  }

  /**
   * Has a pool destroy a connection, and tells whether it could. That also ends a subscription. The
   * pool gets it back here and not when Spring closes it: Spring unsubscribes first, and any
   * command makes Jedis connect again and forget that the connection was broken.
   */
  static boolean discard(RedisConnection connection) {
    if (connection.getNativeConnection().getClass() != Jedis.class) {
      return false;
    }
    Jedis jedis = (Jedis) connection.getNativeConnection();
    // Both the subscribing thread and the closing one may come here.
    synchronized (jedis) {
      jedis.getConnection().setBroken();
      try {
        jedis.close();
      } catch (JedisException alreadyGone) {
        // It is broken either way.
      }
    }
    return true;
  }

  /**
   * A Cluster's client borrows and returns connections out of our reach, so this borrows one from
   * it to subscribe on.
   */
  static RedisConnection toOneNode(RedisConnection connection) {
    if (!(connection instanceof JedisClusterConnection)) {
      return connection;
    }
    try (connection) {
      Object client = connection.getNativeConnection();
      // The client's class differs between the versions of Jedis.
      Object provider = new DirectFieldAccessor(client).getPropertyValue("provider");
      return new JedisConnection(
          new Jedis(((ConnectionProvider) requireNonNull(provider)).getConnection()));
    }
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
    DirectFieldAccessor fields = new DirectFieldAccessor(client);
    Object provider =
        fields.isReadableProperty("provider") ? fields.getPropertyValue("provider") : null;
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
