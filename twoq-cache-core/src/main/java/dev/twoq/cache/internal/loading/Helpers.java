package dev.twoq.cache.internal.loading;

import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/**
 * The threads on which asynchronous callers go on when no caller's thread should carry them. There
 * are none until a load is given up. The common pool will not do: hung loaders may have filled it.
 * A queue holds at most one task for each caller that is waiting.
 */
final class Helpers {
  private static final int MAX_THREADS = 32;

  /** Tells waiters that a load has ended. */
  static final Executor NOTIFIERS = newPool();

  /**
   * Runs the loaders of waiters that take over. They may hang, so they have a pool of their own.
   */
  static final Executor LOADERS = newPool();

  private Helpers() {}

  private static Executor newPool() {
    ThreadPoolExecutor pool =
        new ThreadPoolExecutor(
            MAX_THREADS,
            MAX_THREADS,
            1,
            TimeUnit.SECONDS,
            new LinkedBlockingQueue<>(),
            Helpers::newThread);
    pool.allowCoreThreadTimeOut(true);
    return pool;
  }

  private static Thread newThread(Runnable work) {
    Thread thread = new Thread(null, work, "twoq-load", 0, false);
    thread.setDaemon(true);
    return thread;
  }
}
