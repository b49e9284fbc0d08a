package dev.twoq.cache.internal.store;

import dev.twoq.cache.internal.expiry.TimeSettings;
import dev.twoq.cache.internal.expiry.TimedNode;
import dev.twoq.cache.internal.expiry.Timing;
import dev.twoq.cache.internal.table.Node;
import java.time.Duration;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledExecutorService;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Gives a running cache another ttl. A deadline only ever comes forward, so no change revives a
 * value.
 */
public final class TtlChange {
  private final Store store;
  private final CacheConfig<?, ?> config;

  public TtlChange(Store store, CacheConfig<?, ?> config) {
    this.store = store;
    this.config = config;
  }

  /** Takes null for none. */
  public void to(@Nullable Duration ttl) {
    Timing timing = store.timing();
    if (timing != null) {
      set(timing, ttl);
    } else if (ttl != null) {
      startClock(ttl);
    }
    if (store.advisor != null && store.timing() != null) {
      store.advisor.ttlChanged();
    }
  }

  private void set(Timing timing, @Nullable Duration ttl) {
    long now = timing.now();
    Contents home =
        store.locked(
            new Function<Contents, Contents>() {
              @Override
              public Contents apply(Contents contents) {
                timing.setTtl(ttl, now);
                return contents;
              }
            });
    if (ttl != null) {
      shortenAll(home, Timing.nanos(ttl));
    }
  }

  private void shortenAll(Contents home, long limit) {
    Removals removals = store.journal.forOneCall();
    try {
      new NodeVisit(store, home, removals) {
        @Override
        boolean concerns(Node node) {
          return node instanceof TimedNode;
        }

        @Override
        void change(Node node) {
          home.shorten((TimedNode) node, limit);
        }
      }.run();
      new Upkeep(store).settle(removals);
    } finally {
      removals.report();
    }
  }

  private void startClock(Duration ttl) {
    Timing timing = new Timing(TimeSettings.ofTtl(ttl), config.ticker());
    boolean first =
        store.locked(
            new Function<Contents, Boolean>() {
              @Override
              public Boolean apply(Contents contents) {
                if (contents.timing != null) {
                  return false;
                }
                contents.startClock(timing);
                return true;
              }
            });
    if (!first) {
      to(ttl);
      return;
    }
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
