package dev.twoq.cache.internal.loading;

import java.util.concurrent.Executor;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/**
 * The threads on which asynchronous callers go on when no caller's thread should carry them. There
 * are none until a load is given up. The common pool will not do: hung loaders may have filled it.
 */
final class Helpers {
  static final Executor THREADS =
      new ThreadPoolExecutor(
          0, Integer.MAX_VALUE, 1, TimeUnit.SECONDS, new SynchronousQueue<>(), Helpers::newThread);

  private Helpers() {}

  private static Thread newThread(Runnable work) {
    Thread thread = new Thread(null, work, "twoq-load", 0, false);
    thread.setDaemon(true);
    return thread;
  }
}
