package dev.twoq.spring.internal.cluster.redis.link;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import dev.twoq.spring.internal.cluster.invalidation.InvalidationTransport;
import java.util.List;
import org.jspecify.annotations.Nullable;
import java.util.Optional;
import dev.twoq.spring.internal.support.Threads;
import static java.util.Objects.requireNonNull;
/** Carries invalidations over Redis's pub/sub. */
public final class RedisTransport implements InvalidationTransport {
  public final RedisLink parts;

  private @Nullable Thread monitoring;

  public RedisTransport(RedisLink parts) {
    this.parts = parts;
  }

  @Override
  public CompletableFuture<Optional<Throwable>> start() {
    ConnectionMonitor monitor = new ConnectionMonitor(parts);
    monitoring = Threads.named("twoq-cluster-link").newThread(monitor);
    monitoring.start();
    return monitor.attempted;
  }

  @Override
  public boolean publish(List<byte[]> messages) {
    try {
      messages.forEach(parts.channel::publish);
      return true;
    } catch (RedisCommandRouter.Skipped | CompletionException reported) {
      return false;
    }
  }

  @Override
  public boolean canPublish() {
    return parts.router.anyAnswers();
  }

  @Override
  public boolean isConnected() {
    return parts.router.isConnected();
  }

  @Override
  public void stop() throws InterruptedException {
    Thread stopping = requireNonNull(monitoring);
    stopping.interrupt();
    stopping.join(PATIENCE.toMillis());
  }

  @Override
  public void close() {
    parts.close();
  }
}
