package dev.twoq.spring.internal.cluster.redis.link;

import static java.util.Objects.requireNonNull;

import dev.twoq.spring.internal.support.Threads;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.function.Supplier;
import org.springframework.data.redis.connection.RedisConnection;
import org.springframework.data.redis.connection.RedisConnectionFactory;

/**
 * Runs Redis commands on threads of its own, under its own timeout. The client's is a minute by
 * default, and Lettuce spends all of it holding a command for a server that is gone.
 */
final class RedisCalls implements AutoCloseable {
  private static final int WORKERS = 64;
  private static final int MAX_QUEUED = 10_000;

  private final Supplier<RedisConnectionFactory> factory;
  private final ScheduledThreadPoolExecutor timer = Threads.timer("twoq-redis-timeout");
  private final ThreadPoolExecutor workers =
      new ThreadPoolExecutor(
          WORKERS,
          WORKERS,
          30,
          TimeUnit.SECONDS,
          new LinkedBlockingQueue<>(MAX_QUEUED),
          Threads.named("twoq-redis"));

  RedisCalls(Supplier<RedisConnectionFactory> factory) {
    this.factory = factory;
    workers.allowCoreThreadTimeOut(true);
  }

  /**
   * Starts a call. Its time runs from when a worker takes it up, so a burst is not taken for an
   * outage.
   *
   * @param wanted asked at that moment, so that a queue does not outlast an outage
   * @param afterTimeout run when a call that timed out has ended, since it may have taken effect
   */
  <T> CompletableFuture<T> start(
      Duration timeout,
      BooleanSupplier wanted,
      Function<RedisConnection, T> call,
      Runnable afterTimeout) {
    CompletableFuture<T> result = new CompletableFuture<>();
    try {
      workers.execute(new Queued(wanted, () -> run(call, timeout, result, afterTimeout), result));
    } catch (RejectedExecutionException e) {
      result.completeExceptionally(e);
    }
    return result;
  }

  /**
   * Makes a call on this thread, which saves two changes of thread, and returns once it is over.
   */
  <T> CompletableFuture<T> runHere(Duration timeout, Function<RedisConnection, T> call) {
    CompletableFuture<T> result = new CompletableFuture<>();
    // The timeout works by an interrupt, which is not meant for whatever the thread does next.
    run(call, timeout, result, Thread::interrupted);
    return result;
  }

  private record Queued(BooleanSupplier wanted, Runnable call, CompletableFuture<?> result)
      implements Runnable {
    @Override
    public void run() {
      if (wanted.getAsBoolean()) {
        call.run();
      } else {
        fail();
      }
    }

    void fail() {
      result.completeExceptionally(new RejectedExecutionException("The link is down"));
    }
  }

  private <T> void run(
      Function<RedisConnection, T> call,
      Duration timeout,
      CompletableFuture<T> result,
      Runnable afterTimeout) {
    FutureTask<T> task =
        new FutureTask<>(
            () -> {
              try (RedisConnection connection = factory.get().getConnection()) {
                return call.apply(connection);
              }
            });
    Future<?> alarm =
        timer.schedule(
            () -> {
              if (task.cancel(true)) {
                result.completeExceptionally(
                    new TimeoutException(
                        "Redis did not answer within " + timeout.toMillis() + " ms"));
              }
            },
            timeout.toNanos(),
            TimeUnit.NANOSECONDS);
    task.run();
    alarm.cancel(false);
    try {
      result.complete(task.get());
    } catch (CancellationException e) {
      afterTimeout.run();
    } catch (ExecutionException e) {
      result.completeExceptionally(requireNonNull(e.getCause()));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      result.completeExceptionally(e);
    }
  }

  /** Fails the calls that wait for a worker, once they are no longer wanted. */
  void failQueued() {
    List<Runnable> queued = new ArrayList<>();
    workers.getQueue().drainTo(queued);
    queued.forEach(call -> ((Queued) call).fail());
  }

  /** Lets queued calls run, so that each of their futures completes. */
  @Override
  public void close() {
    workers.shutdown();
    timer.shutdown();
  }
}
