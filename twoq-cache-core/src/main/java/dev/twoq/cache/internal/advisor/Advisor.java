package dev.twoq.cache.internal.advisor;

import dev.twoq.cache.Advice;
import dev.twoq.cache.internal.engine.TimeSettings;
import dev.twoq.cache.internal.engine.TrafficObserver;
import dev.twoq.cache.internal.policy.PolicySettings;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.LongSupplier;

/**
 * Feeds a hash-sampled share of a cache's keys to shadow caches scaled down by the same share: the
 * miniature simulations of Waldspurger, Saemundsson, Ahmad and Park (USENIX ATC 2017).
 *
 * <p>It starts with every key, and lowers the share whenever the shadows outgrow their memory. A
 * caller that finds the advisor busy drops its event and goes on.
 */
public final class Advisor implements TrafficObserver {
  private static final int CALLS_BETWEEN_WAKE_CHECKS = 4096;
  private static final int PENDING_FILLS = 1024;
  private static final int LOOKUPS_BETWEEN_CHECKS = 64;

  private final ReentrantLock lock = new ReentrantLock();
  private final boolean weighted;
  private final TimeSettings<?, ?> time;
  private final LongSupplier ticker;
  private final WorkBudget budget;

  /** The keys that missed lately. The next write of one is its fill, and no second reference. */
  private final int[] pendingFills = new int[PENDING_FILLS];

  private Simulation simulation;
  private long now;
  private int lookups;
  private volatile long threshold;
  private volatile boolean resting;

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
    return new Simulation(settings, rate, weighted, time, () -> now);
  }

  @Override
  public boolean watches(int hash) {
    if (resting) {
      // A branch on the key would often be mispredicted, so a rest is checked on at random.
      if ((ThreadLocalRandom.current().nextInt() & (CALLS_BETWEEN_WAKE_CHECKS - 1)) == 0) {
        wakeIfDue();
      }
      return false;
    }
    // Folding the halves keeps the sample independent of the top bits, which choose table buckets.
    return Integer.toUnsignedLong((hash ^ (hash >>> 15)) * 0x2C1B3C6D + 0x6A09E667) < threshold;
  }

  private void wakeIfDue() {
    if (lock.tryLock()) {
      try {
        if (resting && budget.canResume(ticker.getAsLong())) {
          simulation.window.resume();
          resting = false;
        }
      } finally {
        lock.unlock();
      }
    }
  }

  @Override
  public void hit(int hash, long weight, long lifetime, Totals totals) {
    if (begin()) {
      try {
        simulation.hit(hash, weight, lifetime);
        lookedUp(totals);
      } finally {
        end();
      }
    }
  }

  @Override
  public void miss(int hash, Totals totals) {
    if (begin()) {
      try {
        simulation.miss(hash);
        pendingFills[slot(hash)] = ~hash;
        lookedUp(totals);
      } finally {
        end();
      }
    }
  }

  @Override
  public void write(int hash, long weight, long lifetime) {
    if (begin()) {
      try {
        boolean fill = pendingFills[slot(hash)] == ~hash;
        if (fill) {
          pendingFills[slot(hash)] = 0;
        }
        simulation.put(hash, weight, lifetime, fill);
      } finally {
        end();
      }
    }
  }

  @Override
  public void remove(int hash) {
    if (begin()) {
      try {
        simulation.remove(hash);
      } finally {
        end();
      }
    }
  }

  @Override
  public void clear() {
    lock.lock();
    try {
      simulation.clear();
    } finally {
      lock.unlock();
    }
  }

  @Override
  public void retuned(PolicySettings settings) {
    lock.lock();
    try {
      if (!settings.equals(simulation.settings)) {
        simulation = simulate(settings, 1);
      }
    } finally {
      lock.unlock();
    }
  }

  @Override
  public Advice advice() {
    lock.lock();
    try {
      return Estimator.advise(simulation);
    } finally {
      lock.unlock();
    }
  }

  private boolean begin() {
    if (lock.isLocked() || !lock.tryLock()) {
      budget.collided();
      return false;
    }
    if (time.needsClock()) {
      now = ticker.getAsLong();
    }
    return true;
  }

  private void lookedUp(Totals totals) {
    // Summing the totals reads every core's counters, so it is done seldom.
    if (++lookups >= LOOKUPS_BETWEEN_CHECKS) {
      lookups = 0;
      simulation.window.advance(totals, simulation.entriesHeld());
    }
  }

  private void end() {
    try {
      if (budget.spend()) {
        resting = budget.isExhausted(ticker.getAsLong());
        if (simulation.isOverBudget()) {
          simulation = simulate(simulation.settings, simulation.lowerRate());
        }
      }
    } finally {
      lock.unlock();
    }
  }

  private static int slot(int hash) {
    return (hash >>> 16) % PENDING_FILLS;
  }
}
