package dev.twoq.spring.internal.cluster.redis.client;

import java.util.concurrent.atomic.AtomicBoolean;
import org.springframework.data.redis.connection.RedisConnection;
import org.springframework.data.redis.connection.jedis.JedisConnection;
import redis.clients.jedis.Connection;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.UnifiedJedis;
import redis.clients.jedis.providers.ConnectionProvider;
import redis.clients.jedis.util.Pool;

/**
 * Keeps a connection that has been subscribed on from being lent again. An error reply ends a
 * subscription, and Jedis then returns the connection to its pool with replies unread, so the next
 * borrower gets the answers to other commands. Loaded only with Jedis.
 */
final class JedisSubscriptions {
  private JedisSubscriptions() {}

  /**
   * Returns what is to be used in place of a connection from a factory. Closing it has the pool
   * destroy the connection. One that is not Jedis's or has no pool is returned as it is.
   */
  static RedisConnection neverReturned(RedisConnection borrowed) {
    try {
      return disposable(borrowed);
    } catch (RuntimeException failure) {
      borrowed.close();
      throw failure;
    }
  }

  private static RedisConnection disposable(RedisConnection borrowed) {
    Object client = borrowed.getNativeConnection();
    if (client instanceof Jedis jedis
        && JedisFields.POOL_OF_CLIENT.in(jedis) instanceof Pool<?> pool) {
      return new Disposable(jedis.getConnection(), pool, jedis);
    }
    // Such a client borrows a connection for each command, and returns it whatever has happened.
    if (client instanceof UnifiedJedis
        && JedisFields.PROVIDER.in(client) instanceof ConnectionProvider provider) {
      Connection connection = provider.getConnection();
      try {
        if (JedisFields.POOL_OF_CONNECTION.in(connection) instanceof Pool<?> pool) {
          borrowed.close();
          return new Disposable(connection, pool, connection);
        }
      } catch (RuntimeException failure) {
        connection.close();
        throw failure;
      }
    }
    return borrowed;
  }

  /** It hides the pool from Jedis and Spring, which would return the connection to it. */
  private static final class Disposable extends JedisConnection {
    private final Pool<Object> pool;
    private final Object resource;
    private final AtomicBoolean destroyed = new AtomicBoolean();

    @SuppressWarnings("unchecked")
    Disposable(Connection connection, Pool<?> pool, Object resource) {
      super(new Jedis(connection));
      connection.setHandlingPool(null);
      this.pool = (Pool<Object>) pool;
      this.resource = resource;
    }

    @Override
    public void close() {
      try {
        super.close();
      } finally {
        if (!destroyed.getAndSet(true)) {
          pool.returnBrokenResource(resource);
        }
      }
    }
  }
}
