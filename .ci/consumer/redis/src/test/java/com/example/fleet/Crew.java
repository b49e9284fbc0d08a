package com.example.fleet;

import static com.example.Patience.await;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BooleanSupplier;

/** Threads that each repeat a step until the crew is closed. A failed step fails the test. */
public final class Crew implements AutoCloseable {
  private final List<Thread> threads = new ArrayList<>();
  private final AtomicLong steps = new AtomicLong();
  private final AtomicReference<Throwable> failure = new AtomicReference<>();
  private volatile boolean closed;

  public void repeat(Runnable step) {
    Thread thread =
        new Thread(
            () -> {
              while (!closed) {
                step.run();
                steps.incrementAndGet();
              }
            });
    thread.setDaemon(true);
    thread.setUncaughtExceptionHandler((failed, cause) -> failure.compareAndSet(null, cause));
    threads.add(thread);
    thread.start();
  }

  public void workUntil(String what, BooleanSupplier done) {
    await(what).until(() -> failure.get() != null || done.getAsBoolean());
    rethrow();
  }

  /** Waits for that many more steps, by all threads together. */
  public void work(int more) {
    long goal = steps.get() + more;
    workUntil(more + " more steps are made", () -> steps.get() >= goal);
  }

  private void rethrow() {
    if (failure.get() != null) {
      throw new AssertionError(failure.get().toString(), failure.get());
    }
  }

  @Override
  public void close() {
    closed = true;
    await("every call returns").until(() -> threads.stream().noneMatch(Thread::isAlive));
    rethrow();
  }
}
