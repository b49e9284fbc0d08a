package dev.twoq.spring.internal.cluster.redis.link;

import org.jspecify.annotations.Nullable;
import org.springframework.beans.DirectFieldAccessor;
import org.springframework.data.redis.RedisConnectionFailureException;
import org.springframework.data.redis.connection.RedisConnection;
import org.springframework.data.redis.connection.jedis.JedisConnection;
import redis.clients.jedis.Connection;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.UnifiedJedis;
import redis.clients.jedis.providers.ConnectionProvider;
import redis.clients.jedis.util.Pool;

/**
 * Opens connections to subscribe on that belong to no pool. An error reply ends a subscription, and
 * Jedis then returns a pooled connection with replies unread, so the next borrower gets the answers
 * to other commands. Loaded only with Jedis.
 */
final class JedisSubscriptions {
  private JedisSubscriptions() {}

  /**
   * Closes a pooled connection, and returns a new one with the same server and settings. Any other
   * connection is returned as it is. Jedis has no API that leads from a connection to its pool.
   */
  static RedisConnection outsideThePool(RedisConnection borrowed) {
    Object client = borrowed.getNativeConnection();
    if (client instanceof Jedis && field(client, "dataSource") instanceof Pool<?> pool) {
      try (borrowed) {
        return new JedisConnection((Jedis) open(pool));
      }
    }
    if (client instanceof UnifiedJedis
        && field(client, "provider") instanceof ConnectionProvider provider) {
      try (Connection pooled = provider.getConnection()) {
        if (field(pooled, "memberOf") instanceof Pool<?> pool) {
          try (borrowed) {
            return new JedisConnection(new Jedis((Connection) open(pool)));
          }
        }
      }
    }
    return borrowed;
  }

  private static Object open(Pool<?> pool) {
    try {
      return pool.getFactory().makeObject().getObject();
    } catch (Exception e) {
      throw new RedisConnectionFailureException("Cannot open a connection to subscribe on", e);
    }
  }

  /** Returns null if this version of Jedis has no such field. */
  static @Nullable Object field(Object owner, String name) {
    DirectFieldAccessor fields = new DirectFieldAccessor(owner);
    return fields.isReadableProperty(name) ? fields.getPropertyValue(name) : null;
  }
}
