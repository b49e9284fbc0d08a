package dev.twoq.jcache.internal.support;

import static java.util.concurrent.TimeUnit.SECONDS;

import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionHandler;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;

/** The threads that one manager's caches share. Each starts when needed, and ends when idle. */
public final class Background {
  private static final int LOAD_THREADS = 4;
  private static final int WAITING_LOADS = 1_000;
  private static final int WAITING_EVENTS = 10_000;
  private static final int IDLE_SECONDS = 30;

  private final ClassLoader classLoader;
  private final ScheduledThreadPoolExecutor expiry;
  private final ThreadPoolExecutor loads;

  /** It has one thread, which keeps the events in order. */
  private final ThreadPoolExecutor events;

  /** Whether events are being dropped. That ends when the listeners have caught up. */
  private volatile boolean overflowing;

  public Background(ClassLoader classLoader) {
    this.classLoader = classLoader;
    expiry = new ScheduledThreadPoolExecutor(1, threads("expiry"));
    endWhenIdle(expiry);
    loads = pool("load", LOAD_THREADS, WAITING_LOADS, (load, full) -> load.run());
    events = pool("events", 1, WAITING_EVENTS, (event, full) -> waitForRoom(event));
  }

  /** Returns the timer that releases expired entries. It holds one task for each cache. */
  public ScheduledExecutorService expiryTimer() {
    return expiry;
  }

  /** Runs a load in the background, or on this thread if too many are waiting. */
  public void load(Runnable load) {
    loads.execute(load);
  }

  /** Runs a call of a listener after all the earlier ones. */
  public void deliver(Runnable event) {
    if (overflowing && events.getQueue().isEmpty()) {
      overflowing = false;
    }
    events.execute(event);
  }

  /**
   * Slows a burst of writes to the listeners' pace. The wait has a limit, because a listener may
   * itself be waiting for a key that this thread has locked.
   */
  private void waitForRoom(Runnable event) {
    if (overflowing || events.isShutdown()) {
      return;
    }
    try {
      if (events.getQueue().offer(event, 1, SECONDS)) {
        return;
      }
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
    }
    overflowing = true;
    Warnings.log(
        WAITING_EVENTS
            + " events are waiting for a slow cache entry listener. Events that do not fit are dropped");
  }

  public void close() {
    expiry.shutdown();
    loads.shutdown();
    events.shutdown();
  }

  private ThreadPoolExecutor pool(
      String job, int threads, int waiting, RejectedExecutionHandler whenFull) {
    ThreadPoolExecutor pool =
        new ThreadPoolExecutor(
            threads,
            threads,
            0,
            SECONDS,
            new LinkedBlockingQueue<>(waiting),
            threads(job),
            whenFull);
    endWhenIdle(pool);
    return pool;
  }

  private static void endWhenIdle(ThreadPoolExecutor pool) {
    pool.setKeepAliveTime(IDLE_SECONDS, SECONDS);
    pool.allowCoreThreadTimeOut(true);
  }

  private ThreadFactory threads(String job) {
    return task -> {
      // It serves all callers, so it inherits no thread-local from the one that starts it.
      Thread thread = new Thread(null, task, "twoq-jcache-" + job, 0, false);
      thread.setDaemon(true);
      thread.setContextClassLoader(classLoader);
      return thread;
    };
  }
}
