package dev.twoq.spring.internal.cluster;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.Method;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.DirectFieldAccessor;
import org.springframework.data.redis.connection.RedisConnectionFactory;
import org.springframework.data.redis.connection.RedisSentinelConfiguration;
import org.springframework.data.redis.connection.jedis.JedisConnectionFactory;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/**
 * A copy of the application's Jedis factory, for Sentinel. At a failover a pool drops only its idle
 * connections; those in use come back to it, and still lead to the old master. Loaded only with
 * Jedis.
 */
final class OwnJedis {
  private OwnJedis() {}

  /** Returns null without Sentinel, and for a subclass, which may connect in its own way. */
  static @Nullable RedisConnectionFactory copyOf(RedisConnectionFactory factory) {
    if (!(factory instanceof JedisConnectionFactory theirs)
        || ClassUtils.getUserClass(theirs) != JedisConnectionFactory.class
        || !theirs.isRedisSentinelAware()) {
      return null;
    }
    JedisConnectionFactory copy =
        new JedisConnectionFactory(
            requireNonNull(theirs.getSentinelConfiguration()), theirs.getClientConfiguration());
    copy.afterPropertiesSet();
    return copy;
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
