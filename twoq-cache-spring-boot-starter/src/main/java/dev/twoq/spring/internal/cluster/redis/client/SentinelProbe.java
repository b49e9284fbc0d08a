package dev.twoq.spring.internal.cluster.redis.client;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import org.springframework.data.redis.connection.RedisNode;
import org.springframework.data.redis.connection.RedisSentinelConfiguration;

/**
 * Tests with a plain socket whether any Sentinel is there, before a client is asked to connect. A
 * client logs each attempt that fails, and the link makes several a second.
 */
final class SentinelProbe {
  private static final int TIMEOUT_MILLIS = 1000;

  /**
   * A client may reach addresses that a plain socket cannot, so the probe is trusted only once it
   * has worked.
   */
  private volatile boolean trusted;

  /** Throws if there is no point in trying. */
  void check(RedisSentinelConfiguration sentinels) {
    IOException failure = null;
    for (RedisNode node : sentinels.getSentinels()) {
      try (Socket socket = new Socket()) {
        socket.connect(
            new InetSocketAddress(requireNonNull(node.getHost()), requireNonNull(node.getPort())),
            TIMEOUT_MILLIS);
        trusted = true;
        return;
      } catch (IOException e) {
        failure = e;
      }
    }
    if (trusted && failure != null) {
      throw new UncheckedIOException(failure);
    }
  }
}
