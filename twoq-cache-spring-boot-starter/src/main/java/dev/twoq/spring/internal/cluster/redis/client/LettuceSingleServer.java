package dev.twoq.spring.internal.cluster.redis.client;

import io.lettuce.core.RedisClient;
import io.lettuce.core.api.StatefulRedisConnection;
import io.lettuce.core.codec.ByteArrayCodec;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;
import org.springframework.dao.DataAccessException;
import org.springframework.data.redis.RedisConnectionFailureException;
import org.springframework.data.redis.connection.RedisClusterConnection;
import org.springframework.data.redis.connection.RedisConnection;
import org.springframework.data.redis.connection.RedisConnectionFactory;
import org.springframework.data.redis.connection.RedisSentinelConnection;
import org.springframework.data.redis.connection.lettuce.LettuceConnection;
import org.springframework.data.redis.connection.lettuce.LettuceConnectionFactory;

/**
 * Connections of the link's own to one server, from the application's Lettuce client. The
 * application's shared connection stays on a primary that has become a replica, and is not ours to
 * close. Loaded only with Lettuce.
 */
final class LettuceSingleServer implements RedisConnectionFactory, AutoCloseable {
  private final LettuceConnectionFactory applicationFactory;
  private final RedisClient client;
  private final ReentrantLock lock = new ReentrantLock();
  private volatile @Nullable StatefulRedisConnection<byte[], byte[]> shared;
  private volatile boolean closed;

  /** Set if the client has no address of its own, as with a static list of replicas. */
  private volatile boolean unusable;

  LettuceSingleServer(LettuceConnectionFactory applicationFactory, RedisClient client) {
    this.applicationFactory = applicationFactory;
    this.client = client;
  }

  @Override
  public RedisConnection getConnection() {
    StatefulRedisConnection<byte[], byte[]> known = shared;
    known = known != null || unusable ? known : connect();
    return known == null
        ? applicationFactory.getConnection()
        : new LettuceConnection(known, applicationFactory.getTimeout(), client);
  }

  private @Nullable StatefulRedisConnection<byte[], byte[]> connect() {
    lock.lock();
    try {
      if (shared == null && !closed) {
        shared = client.connect(ByteArrayCodec.INSTANCE);
      }
    } catch (IllegalStateException noAddress) {
      unusable = true;
      return null;
    } finally {
      lock.unlock();
    }
    if (closed) {
      close();
      throw new RedisConnectionFailureException("The link has been closed");
    }
    return shared;
  }

  @Override
  public void close() {
    closed = true;
    StatefulRedisConnection<byte[], byte[]> known = shared;
    if (known != null && applicationFactory.isRunning()) {
      known.close();
    }
  }

  @Override
  public boolean getConvertPipelineAndTxResults() {
    return true;
  }

  @Override
  public RedisClusterConnection getClusterConnection() {
    return applicationFactory.getClusterConnection();
  }

  @Override
  public RedisSentinelConnection getSentinelConnection() {
    return applicationFactory.getSentinelConnection();
  }

  @Override
  public @Nullable DataAccessException translateExceptionIfPossible(RuntimeException failure) {
    return applicationFactory.translateExceptionIfPossible(failure);
  }
}
