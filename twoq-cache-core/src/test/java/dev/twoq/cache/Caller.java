package dev.twoq.cache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** A call on a thread of its own. */
final class Caller<T> {
  private final FutureTask<T> task;
  final Thread thread;

  Caller(Callable<T> call) {
    task = new FutureTask<>(call);
    thread = new Thread(task);
    thread.setDaemon(true);
    thread.start();
  }

  /** Starts a call and returns once it is waiting for something. */
  @SuppressWarnings("ThreadPriorityCheck")
  static <T> Caller<T> blocked(Callable<T> call) {
    Caller<T> caller = new Caller<>(call);
    while (!caller.isWaiting()) {
      assertThat(caller.task.isDone()).as("the call ended without waiting").isFalse();
      Thread.yield();
    }
    return caller;
  }

  /** A moment's wait for the cache's lock is not the wait that a test means. */
  private boolean isWaiting() {
    Thread.State state = thread.getState();
    Object blocker = LockSupport.getBlocker(thread);
    return (state == Thread.State.WAITING || state == Thread.State.TIMED_WAITING)
        && blocker != null
        && !blocker.getClass().getSimpleName().equals("Mutex");
  }

  static void awaitUninterruptibly(CountDownLatch latch) {
    try {
      latch.await();
    } catch (InterruptedException e) {
      throw new AssertionError(e);
    }
  }

  T result() throws Exception {
    return task.get(2, TimeUnit.MINUTES);
  }

  Throwable failure() {
    Throwable thrown = catchThrowable(this::result);
    assertThat(thrown).isInstanceOf(ExecutionException.class);
    return thrown.getCause();
  }

  /** Runs the work on several threads that start together, and returns the results. */
  static <T> List<T> race(int threads, IntFunction<T> work) throws Exception {
    CyclicBarrier start = new CyclicBarrier(threads);
    List<Caller<T>> callers =
        IntStream.range(0, threads)
            .mapToObj(
                id ->
                    new Caller<>(
                        () -> {
                          start.await();
                          return work.apply(id);
                        }))
            .toList();
    List<T> results = new ArrayList<>();
    for (Caller<T> caller : callers) {
      results.add(caller.task.get(9, TimeUnit.MINUTES));
    }
    return results;
  }
}
