package dev.twoq.spring.safety;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;

/** A call on a thread of its own, whose source gives nothing until the test lets it. */
public final class Caller {
  private final CountDownLatch running = new CountDownLatch(1);
  private final CompletableFuture<Callable<?>> ending = new CompletableFuture<>();
  private final FutureTask<Object> call;
  private final Thread thread;

  private Caller(Style style, Methods methods, Object key) {
    call =
        new FutureTask<>(
            () ->
                style.call(
                    methods,
                    key,
                    () -> {
                      running.countDown();
                      return ending.get().call();
                    }));
    thread = new Thread(call);
    thread.setDaemon(true);
    thread.start();
  }

  /** Returns a caller that has missed, and is inside the method. */
  public static Caller running(Style style, Methods methods, Object key)
      throws InterruptedException {
    return new Caller(style, methods, key).awaitRun();
  }

  /** Returns a caller that has missed, and waits for another. */
  public static Caller waiting(Style style, Methods methods, Object key) {
    Caller caller = new Caller(style, methods, key);
    await()
        .pollInterval(Duration.ofMillis(1))
        .until(
            () ->
                caller.thread.getState() == Thread.State.WAITING
                    || caller.thread.getState() == Thread.State.TIMED_WAITING);
    assertThat(caller.hasRun()).as("ran the method").isFalse();
    return caller;
  }

  public Caller awaitRun() throws InterruptedException {
    assertThat(running.await(10, TimeUnit.SECONDS)).as("ran the method").isTrue();
    return this;
  }

  public boolean hasRun() {
    return running.getCount() == 0;
  }

  public void interrupt() {
    thread.interrupt();
  }

  /** Lets the method return a value, and gives what the caller got. */
  public Object finish(Object value) throws Exception {
    ending.complete(() -> value);
    return result();
  }

  /** Lets the method fail, and gives what the caller got. */
  public Object fail(Exception failure) throws Exception {
    ending.complete(
        () -> {
          throw failure;
        });
    return result();
  }

  public Object result() throws Exception {
    try {
      return call.get(10, TimeUnit.SECONDS);
    } catch (ExecutionException e) {
      throw e.getCause() instanceof Exception cause ? cause : e;
    }
  }
}
