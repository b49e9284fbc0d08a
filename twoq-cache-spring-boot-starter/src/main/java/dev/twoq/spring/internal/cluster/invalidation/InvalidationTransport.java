package dev.twoq.spring.internal.cluster.invalidation;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/**
 * Carries messages between the instances. It gives those that arrive to an {@link Inbox}, and has
 * that resynchronise whenever one may have been lost.
 */
public interface InvalidationTransport {
  /** For connecting, which the first time loads the client's classes too; and for stopping. */
  Duration CONNECT_TIMEOUT = Duration.ofSeconds(5);

  /**
   * Starts to keep the link up. The future ends with the first attempt, and has its failure if it
   * had one.
   */
  CompletableFuture<Optional<Throwable>> start();

  /** Sends messages in order. Returns false if some may not have been sent, having reported why. */
  boolean publish(List<byte[]> messages);

  /** Tells whether a message is likely to get out now. */
  boolean canPublish();

  /** Tells whether messages are known to go both ways. */
  boolean isConnected();

  /** It may be started again. */
  void stop() throws InterruptedException;

  void close();
}
