package dev.twoq.spring.internal.cluster.redis.link;

import static java.util.Objects.requireNonNull;

import dev.twoq.spring.internal.cluster.redis.client.RedisConnections;
import dev.twoq.spring.internal.cluster.redis.client.Script;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.springframework.data.redis.connection.Message;
import org.springframework.data.redis.connection.MessageListener;
import org.springframework.data.redis.connection.RedisConnection;
import org.springframework.data.redis.connection.RedisConnectionFactory;
import org.springframework.data.redis.connection.Subscription;
import org.springframework.data.redis.connection.SubscriptionListener;

/** One subscription to the channel, on a connection of its own. */
final class RedisSubscriber implements MessageListener, SubscriptionListener {
  private static final byte[] NO_CHANNEL = Script.bytes("twoq:ping");

  private final byte[] channel;
  private final Executor threads;
  private final Consumer<byte[]> onMessage;
  private final Runnable onGap;
  private final CompletableFuture<Boolean> subscribed = new CompletableFuture<>();
  private final CompletableFuture<RedisConnection> connection = new CompletableFuture<>();
  private volatile CompletableFuture<Boolean> pong = subscribed;
  private volatile boolean expectsSubscription = true;
  private volatile boolean closed;

  /** The error that has ended the subscription, if one has. */
  private volatile @Nullable RuntimeException ended;

  /** Takes a pool for calls that block; {@code onGap} hears that messages may have been lost. */
  RedisSubscriber(String channel, Executor threads, Consumer<byte[]> onMessage, Runnable onGap) {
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
          RedisConnection opened = RedisConnections.forSubscribing(factory);
          connection.complete(opened);
          if (!closed) {
            subscribe(opened);
          }
          if (closed) {
            close(opened);
          }
        });
    return subscribed;
  }

  /**
   * Proves that this very connection is alive, with a command that is answered in line with the
   * messages and changes nothing.
   *
   * @param unsubscribes whether to leave a channel that it is not on, which even a full Redis
   *     allows. Otherwise it subscribes again, which needs no other permission
   */
  Future<Boolean> ping(boolean unsubscribes) {
    CompletableFuture<Boolean> answer = new CompletableFuture<>();
    expectsSubscription = !unsubscribes;
    pong = answer;
    if (ended != null) {
      answer.completeExceptionally(ended);
      return answer;
    }
    attempt(
        answer,
        () -> {
          Subscription subscription = requireNonNull(connection.join().getSubscription());
          if (unsubscribes) {
            subscription.unsubscribe(NO_CHANNEL);
          } else {
            subscription.subscribe(channel);
          }
        });
    return answer;
  }

  /**
   * Jedis stays in here for as long as it is subscribed, and throws the error that any ping gets.
   */
  private void subscribe(RedisConnection opened) {
    try {
      opened.subscribe(this, channel);
    } catch (RuntimeException failure) {
      ended = failure;
      pong.completeExceptionally(failure);
    }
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
    if (closed) {
      // Jedis connects again if it is closed just before it subscribes.
      var unused = close();
    } else if (!(expectsSubscription && pong.complete(true))) {
      // Lettuce has reconnected by itself.
      onGap.run();
    }
  }

  @Override
  public void onChannelUnsubscribed(byte[] name, long count) {
    if (Arrays.equals(name, NO_CHANNEL) && count > 0) {
      pong.complete(true);
    } else if (Arrays.equals(name, NO_CHANNEL)) {
      // Lettuce has reconnected by itself, and has not got its subscription back.
      pong.completeExceptionally(new IllegalStateException("The subscription is gone"));
    }
  }

  @Override
  public void onMessage(Message message, byte @Nullable [] pattern) {
    if (!closed && Arrays.equals(message.getChannel(), channel)) {
      onMessage.accept(message.getBody());
    }
  }

  Future<Void> close() {
    closed = true;
    return connection.thenAcceptAsync(RedisSubscriber::close, RedisConnections.CLOSER);
  }

  /** A connection that was closed before it subscribed does not close that subscription itself. */
  private static void close(RedisConnection connection) {
    try (connection) {
      Subscription subscription = connection.getSubscription();
      if (subscription != null) {
        subscription.close();
      }
    }
  }
}
