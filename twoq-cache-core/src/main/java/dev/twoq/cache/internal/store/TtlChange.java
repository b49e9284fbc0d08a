package dev.twoq.cache.internal.store;

import dev.twoq.cache.internal.expiry.TimeSettings;
import dev.twoq.cache.internal.expiry.Timing;
import java.time.Duration;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledExecutorService;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Gives a running cache another ttl, and a clock if it had none. */
public final class TtlChange {
  private final Store store;
  private final CacheConfig<?, ?> config;

  public TtlChange(Store store, CacheConfig<?, ?> config) {
    this.store = store;
    this.config = config;
  }

  /** Takes null for none. */
  public void to(@Nullable Duration ttl) {
    Timing known = store.timing();
    Timing timing =
        known != null || ttl == null ? known : new Timing(TimeSettings.ofTtl(ttl), config.ticker());
    if (timing == null) {
      return;
    }
    long now = timing.now();
    Timing before =
        store.locked(
            new Function<Contents, @Nullable Timing>() {
              @Override
              public @Nullable Timing apply(Contents contents) {
                Timing present = contents.timing;
                if (present == null || present == timing) {
                  contents.setTtl(timing, ttl, now);
                }
                return present;
              }
            });
    if (before == null) {
      clockStarted(timing);
    } else if (before != timing) {
      // Another caller has started the clock first.
      to(ttl);
    }
    new Upkeep(store).size();
    if (store.advisor != null) {
      store.advisor.ttlChanged();
    }
  }

  private void clockStarted(Timing timing) {
    if (store.allowance != null) {
      store.allowance.clockStarted(timing, config.ticker());
    }
    ScheduledExecutorService scheduler = config.scheduler();
    if (scheduler != null) {
      try {
        Sweeper.start(store, scheduler);
      } catch (RejectedExecutionException shutDown) {
        // Expired values are then released as in a cache without a scheduler.
      }
    }
  }
}
