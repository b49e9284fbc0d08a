package dev.twoq.cache.internal.engine;

import java.lang.ref.WeakReference;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;

/** Releases an idle cache's expired values, and stops once the cache has been collected. */
final class Sweeper implements Runnable {
  private final WeakReference<ConcurrentCache<?, ?>> cache;

  private Sweeper(ConcurrentCache<?, ?> cache) {
    this.cache = new WeakReference<>(cache);
  }

  static void start(ConcurrentCache<?, ?> cache, ScheduledExecutorService scheduler) {
    var unused = scheduler.scheduleWithFixedDelay(new Sweeper(cache), 1, 1, TimeUnit.SECONDS);
  }

  @Override
  public void run() {
    ConcurrentCache<?, ?> alive = cache.get();
    if (alive == null) {
      // A periodic task that throws is not run again.
      throw new CancellationException();
    }
    alive.releaseExpired();
  }
}
