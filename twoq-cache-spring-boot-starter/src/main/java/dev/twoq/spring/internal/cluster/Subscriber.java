package dev.twoq.spring.internal.cluster;

import static java.util.Objects.requireNonNull;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.springframework.data.redis.connection.MessageListener;
import org.springframework.data.redis.connection.RedisConnection;
import org.springframework.data.redis.connection.RedisConnectionFactory;
import org.springframework.data.redis.connection.SubscriptionListener;

/** One subscription to the channel, on a connection of its own. */
final class Subscriber implements MessageListener, SubscriptionListener {
  private final byte[] channel;
  private final byte[] pingChannel;
  private final Executor threads;
  private final Consumer<byte[]> onMessage;
  private final Runnable onGap;
  private final CompletableFuture<Boolean> subscribed = new CompletableFuture<>();
  private final CompletableFuture<RedisConnection> connection = new CompletableFuture<>();
  private volatile CompletableFuture<Boolean> pong = new CompletableFuture<>();
  private volatile boolean closed;

  /** Takes a pool for calls that block; {@code onGap} hears that messages may have been lost. */
  Subscriber(String channel, Executor threads, Consumer<byte[]> onMessage, Runnable onGap) {
    this.channel = channel.getBytes(StandardCharsets.UTF_8);
    this.pingChannel = (channel + ":ping").getBytes(StandardCharsets.UTF_8);
    this.threads = threads;
    this.onMessage = onMessage;
    this.onGap = onGap;
  }

  /** Returns a future that completes once Redis has confirmed the subscription. */
  Future<Boolean> open(RedisConnectionFactory factory) {
    attempt(
        subscribed,
        () -> {
          RedisConnection opened = factory.getConnection();
          connection.complete(opened);
          if (!closed) {
            // Jedis stays in this call for as long as it is subscribed.
            opened.subscribe(this, channel);
          }
          if (closed) {
            opened.close();
          }
        });
    return subscribed;
  }

  /**
   * Proves that this very connection is alive. Subscribing to a channel that nobody uses gets an
   * answer in line with the messages, and publishes nothing.
   */
  Future<Boolean> ping() {
    CompletableFuture<Boolean> answer = new CompletableFuture<>();
    pong = answer;
    attempt(
        answer, () -> requireNonNull(connection.join().getSubscription()).subscribe(pingChannel));
    return answer;
  }

  private void attempt(CompletableFuture<Boolean> outcome, Runnable call) {
    threads.execute(
        () -> {
          try {
            call.run();
          } catch (RuntimeException e) {
            outcome.completeExceptionally(e);
          }
        });
  }

  @Override
  public void onChannelSubscribed(byte[] name, long count) {
    if (Arrays.equals(name, pingChannel)) {
      pong.complete(true);
    } else if (!subscribed.complete(true) && !closed) {
      // Lettuce has reconnected by itself.
      onGap.run();
    }
  }

  @Override
  public void onMessage(
      org.springframework.data.redis.connection.Message message, byte @Nullable [] pattern) {
    if (!closed && Arrays.equals(message.getChannel(), channel)) {
      onMessage.accept(message.getBody());
    }
  }

  /** Closes in the background, since that waits for a server which may be gone. */
  Future<Void> close() {
    closed = true;
    return connection.thenAcceptAsync(RedisConnection::close, threads);
  }
}
