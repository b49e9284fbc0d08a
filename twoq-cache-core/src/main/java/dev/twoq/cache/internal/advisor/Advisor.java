package dev.twoq.cache.internal.advisor;

import dev.twoq.cache.Advice;
import dev.twoq.cache.internal.concurrent.Mutex;
import dev.twoq.cache.internal.expiry.TimeSettings;
import dev.twoq.cache.internal.policy.PolicySettings;
import dev.twoq.cache.internal.traffic.Adviser;
import java.time.Duration;
import java.util.function.LongSupplier;

/**
 * Feeds a hash-sampled share of a cache's keys to shadow caches scaled down by the same share: the
 * miniature simulations of Waldspurger, Saemundsson, Ahmad and Park (USENIX ATC 2017).
 *
 * <p>It starts with every key, and lowers the share whenever the shadows outgrow their memory. A
 * caller that finds the advisor busy drops its event and goes on.
 */
public final class Advisor extends Adviser {
  private static final int PENDING_FILLS = 1024;
  private static final int LOOKUPS_BETWEEN_CHECKS = 64;

  private final Mutex lock = new Mutex();
  private final boolean weighted;
  private final LongSupplier ticker;
  private final WorkBudget budget;
  private final Runnable wakeIfDue = this::wakeIfDue;

  /** The keys that missed lately. The next write of one is its fill, and no second reference. */
  private final int[] pendingFills = new int[PENDING_FILLS];

  private TimeSettings<?, ?> time;
  private Simulation simulation;
  private long now;
  private int lookups;
  private volatile long threshold;

  public Advisor(
      PolicySettings settings, boolean weighted, TimeSettings<?, ?> time, LongSupplier ticker) {
    this.weighted = weighted;
    this.time = time;
    this.ticker = ticker;
    now = ticker.getAsLong();
    budget = new WorkBudget(now);
    simulation = simulate(settings, 1);
  }

  private Simulation simulate(PolicySettings settings, double rate) {
    threshold = (long) (rate * (1L << 32));
    return new Simulation(settings, rate, weighted, time, () -> now, lock);
  }

  @Override
  protected boolean samples(int hash) {
    // Folding the halves keeps the sample independent of the top bits, which choose table buckets.
    return Integer.toUnsignedLong((hash ^ (hash >>> 15)) * 0x2C1B3C6D + 0x6A09E667) < threshold;
  }

  @Override
  protected void nudge() {
    if (isAsleep()) {
      lock.tryRun(wakeIfDue);
    }
  }

  private void wakeIfDue() {
    if (isAsleep() && budget.canResume(ticker.getAsLong())) {
      simulation.window.resume();
      setAsleep(false);
    }
  }

  @Override
  public void hit(int hash, long weight, long lifetime, Totals totals) {
    unlessBusy(
        () -> {
          simulation.hit(hash, weight, lifetime);
          lookedUp(totals);
        });
  }

  @Override
  public void miss(int hash, Totals totals) {
    unlessBusy(
        () -> {
          simulation.miss(hash);
          pendingFills[slot(hash)] = ~hash;
          lookedUp(totals);
        });
  }

  @Override
  public void write(int hash, long weight, long lifetime) {
    unlessBusy(
        () -> {
          boolean fill = pendingFills[slot(hash)] == ~hash;
          if (fill) {
            pendingFills[slot(hash)] = 0;
          }
          simulation.put(hash, weight, lifetime, fill);
        });
  }

  @Override
  public void remove(int hash) {
    unlessBusy(() -> simulation.remove(hash));
  }

  @Override
  public void clear() {
    lock.call(
        () -> {
          startAfreshIfBroken();
          simulation.clear();
          return true;
        });
  }

  @Override
  public void retuned(PolicySettings settings) {
    lock.call(
        () -> {
          if (!settings.equals(simulation.settings)) {
            simulation = simulate(settings, 1);
          }
          return true;
        });
  }

  @Override
  public void restart() {
    lock.call(() -> simulation = simulate(simulation.settings, 1));
  }

  @Override
  public void ttlChanged() {
    lock.call(
        () -> {
          if (!time.needsClock()) {
            // Each write brings its own lifetime, so any ttl serves.
            time = TimeSettings.ofTtl(Duration.ofDays(1));
          }
          simulation = simulate(simulation.settings, 1);
          return true;
        });
  }

  @Override
  public Advice advice(boolean resizable) {
    return lock.call(
        () -> {
          startAfreshIfBroken();
          return Estimator.advise(simulation, resizable);
        });
  }

  private void unlessBusy(Runnable event) {
    if (lock.isHeld() || !lock.tryRun(() -> take(event))) {
      budget.collided();
    }
  }

  private void take(Runnable event) {
    startAfreshIfBroken();
    if (time.needsClock()) {
      now = ticker.getAsLong();
    }
    event.run();
    if (budget.spend()) {
      setAsleep(budget.isExhausted(ticker.getAsLong()));
      if (simulation.isOverBudget()) {
        simulation = simulate(simulation.settings, simulation.lowerRate());
      }
    }
  }

  /** A shadow that an {@code Error} has left half changed is not worth repairing. */
  private void startAfreshIfBroken() {
    if (lock.isChanging()) {
      simulation = simulate(simulation.settings, simulation.rate);
      lock.endChange();
    }
  }

  private void lookedUp(Totals totals) {
    // Summing the totals reads every core's counters, so it is done seldom.
    if (++lookups >= LOOKUPS_BETWEEN_CHECKS) {
      lookups = 0;
      simulation.window.advance(totals, simulation.entriesHeld());
    }
  }

  private static int slot(int hash) {
    return (hash >>> 16) % PENDING_FILLS;
  }
}
