package dev.twoq.cache.internal.store;

import java.lang.ref.WeakReference;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;

/** Releases expired values on a timer, until the cache has been collected. */
public final class Sweeper implements Runnable {
  private final WeakReference<Store> store;
  private boolean failing;

  private Sweeper(Store store) {
    this.store = new WeakReference<>(store);
  }

  /** Does nothing for a cache in which nothing expires. */
  public static void start(Store store, ScheduledExecutorService scheduler) {
    if (store.timing() != null) {
      var unused = scheduler.scheduleWithFixedDelay(new Sweeper(store), 1, 1, TimeUnit.SECONDS);
    }
  }

  /** A periodic task that throws is not run again. */
  @Override
  public void run() {
    Store alive = store.get();
    if (alive == null) {
      throw new CancellationException();
    }
    try {
      // A caller that finds the lock taken skips some hits, so an idle timer keeps away from it.
      if (alive.contents.seemsToNeedUpkeep(alive.now())) {
        new Upkeep(alive).size();
      }
      failing = false;
    } catch (Throwable failure) {
      if (!failing) {
        Warnings.log("Expired values were not released; trying again each second", failure);
      }
      failing = true;
    }
  }
}
