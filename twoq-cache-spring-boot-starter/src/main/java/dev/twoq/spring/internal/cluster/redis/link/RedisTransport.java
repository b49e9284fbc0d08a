package dev.twoq.spring.internal.cluster.redis.link;

import static java.util.Objects.requireNonNull;

import dev.twoq.spring.internal.cluster.invalidation.InvalidationTransport;
import dev.twoq.spring.internal.support.Threads;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;

/** Carries invalidations over Redis's pub/sub. */
public final class RedisTransport implements InvalidationTransport {
  private final RedisLink link;

  private @Nullable ConnectionMonitor monitor;
  private @Nullable Thread monitoring;

  public RedisTransport(RedisLink link) {
    this.link = link;
  }

  @Override
  public CompletableFuture<Optional<Throwable>> start() {
    ConnectionMonitor started = new ConnectionMonitor(link);
    monitor = started;
    monitoring = Threads.named("twoq-cluster-link").newThread(started);
    monitoring.start();
    return started.attempted;
  }

  @Override
  public boolean publish(List<byte[]> messages) {
    try {
      messages.forEach(link.channel::publish);
      return true;
    } catch (RedisCommandRouter.Skipped | CompletionException reported) {
      return false;
    }
  }

  @Override
  public boolean canPublish() {
    return link.router.canPublish();
  }

  @Override
  public boolean isConnected() {
    return link.router.isConnected();
  }

  @Override
  public void stop() throws InterruptedException {
    Thread stopping = requireNonNull(monitoring);
    requireNonNull(monitor).stopped = true;
    stopping.interrupt();
    stopping.join(CONNECT_TIMEOUT.toMillis());
  }

  @Override
  public void close() {
    link.close();
  }
}
