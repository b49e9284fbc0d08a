package dev.twoq.cache.internal.engine;

import java.lang.ref.WeakReference;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;

/**
 * Releases expired values, on request or on a timer that stops once the cache has been collected.
 */
final class Sweeper implements Runnable {
  /** How many entries expire before other writers get a turn at the lock. */
  private static final int BATCH = 256;

  private final WeakReference<Store> store;

  private Sweeper(Store store) {
    this.store = new WeakReference<>(store);
  }

  static void start(Store store, ScheduledExecutorService scheduler) {
    var unused = scheduler.scheduleWithFixedDelay(new Sweeper(store), 1, 1, TimeUnit.SECONDS);
  }

  @Override
  public void run() {
    Store alive = store.get();
    if (alive == null) {
      // A periodic task that throws is not run again.
      throw new CancellationException();
    }
    sweep(alive);
  }

  /** Releases all that has expired by now. */
  static void sweep(Store store) {
    long now = store.now();
    boolean more = store.timing != null;
    while (more) {
      more = store.locked(() -> sweepBatch(store, now));
    }
  }

  private static boolean sweepBatch(Store store, long now) {
    for (int i = 0; i < BATCH; i++) {
      if (!store.expireOne(now)) {
        store.table.trim();
        return false;
      }
    }
    return true;
  }
}
