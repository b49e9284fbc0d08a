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
import org.springframework.data.redis.connection.Subscription;
import org.springframework.data.redis.connection.SubscriptionListener;

/** One subscription to the channel, on a connection of its own. */
final class Subscriber implements MessageListener, SubscriptionListener {
  private final byte[] channel;
  private final Executor threads;
  private final Consumer<byte[]> onMessage;
  private final Runnable onGap;
  private final CompletableFuture<Boolean> subscribed = new CompletableFuture<>();
  private final CompletableFuture<RedisConnection> connection = new CompletableFuture<>();
  private volatile CompletableFuture<Boolean> pong = subscribed;
  private volatile boolean closed;

  /** Takes a pool for calls that block; {@code onGap} hears that messages may have been lost. */
  Subscriber(String channel, Executor threads, Consumer<byte[]> onMessage, Runnable onGap) {
    this.channel = channel.getBytes(StandardCharsets.UTF_8);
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
            end(opened);
          }
        });
    return subscribed;
  }

  /**
   * Proves that this very connection is alive. Subscribing again gets an answer in line with the
   * messages, publishes nothing and needs no other permission.
   */
  Future<Boolean> ping() {
    CompletableFuture<Boolean> answer = new CompletableFuture<>();
    pong = answer;
    attempt(answer, () -> requireNonNull(connection.join().getSubscription()).subscribe(channel));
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
    if (!pong.complete(true) && !closed) {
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
    return connection.thenAcceptAsync(Subscriber::end, threads);
  }

  /** Jedis on a Cluster keeps its subscription when the connection is closed. */
  private static void end(RedisConnection connection) {
    try (connection) {
      Subscription subscription = connection.getSubscription();
      if (subscription != null) {
        subscription.close();
      }
    }
  }
}
