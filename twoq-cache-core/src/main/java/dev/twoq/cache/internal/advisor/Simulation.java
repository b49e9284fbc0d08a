package dev.twoq.cache.internal.advisor;

import dev.twoq.cache.internal.concurrent.Mutex;
import dev.twoq.cache.internal.expiry.TimeSettings;
import dev.twoq.cache.internal.policy.PolicySettings;
import dev.twoq.cache.internal.store.ShadowCache;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongSupplier;

/** One shadow for each alternative, at one sampling rate. Not thread-safe. */
final class Simulation {
  private static final long MEMORY_BUDGET = 1_700_000;

  // Bytes for each node with its share of the table, with compressed references.
  private static final int PLAIN_NODE = 51;
  private static final int WEIGHTED_NODE = 59;
  private static final int TIMED_NODE = 99;

  final PolicySettings settings;
  final double rate;
  final List<PolicySettings> alternatives;
  final Window window;

  private final ShadowCache[] shadows;
  private final int[] nodeBytes;
  private final ShadowCache present;
  private final boolean weighted;

  Simulation(
      PolicySettings settings,
      double rate,
      boolean weighted,
      TimeSettings<?, ?> time,
      LongSupplier ticker,
      Mutex lock) {
    this.settings = settings;
    this.rate = rate;
    this.weighted = weighted;
    alternatives = Alternatives.all(settings);
    window = new Window(alternatives.size());
    shadows =
        alternatives.stream()
            .map(
                alternative ->
                    new ShadowCache(scaled(alternative, rate), weighted, time, ticker, lock))
            .toArray(ShadowCache[]::new);
    present = shadows[alternatives.indexOf(settings)];
    int node = time.needsClock() ? TIMED_NODE : weighted ? WEIGHTED_NODE : PLAIN_NODE;
    nodeBytes =
        alternatives.stream().mapToInt(alternative -> node + policyBytes(alternative)).toArray();
  }

  /** Scales whatever is counted in entries or in accesses. */
  private static PolicySettings scaled(PolicySettings settings, double rate) {
    Map<String, Number> options = new HashMap<>(settings.options());
    for (String accesses : List.of("period", "lifetime")) {
      options.computeIfPresent(
          accesses, (name, value) -> Math.max(1, Math.round(value.doubleValue() * rate)));
    }
    return new PolicySettings(
        settings.policy(), Math.max(1, Math.round(settings.capacity() * rate)), options);
  }

  /** Returns the most that a policy keeps for each node, outside it. */
  private static int policyBytes(PolicySettings settings) {
    return switch (settings.policy()) {
      case ADAPTIVE -> 14;
      case TINYLFU, W_TINYLFU -> 24;
      case LFU, MQ -> 80;
      case LRU_K -> 96 + 8 * (int) settings.option("k", 2);
      default -> 0;
    };
  }

  /** The real cache hit. A shadow that misses would have loaded the same entry. */
  void hit(int hash, long weight, long lifetime) {
    window.sampled(false);
    for (int i = 0; i < shadows.length; i++) {
      if (!shadows[i].lookUp(hash)) {
        window.shadowMissed(i);
        shadows[i].put(hash, weight, lifetime, true);
      }
    }
  }

  /** The real cache missed. Shadows that miss too wait for the fill, which may never come. */
  void miss(int hash) {
    window.sampled(true);
    for (int i = 0; i < shadows.length; i++) {
      if (!shadows[i].lookUp(hash)) {
        window.shadowMissed(i);
      }
    }
  }

  void put(int hash, long weight, long lifetime, boolean fill) {
    for (ShadowCache shadow : shadows) {
      shadow.put(hash, weight, lifetime, fill);
    }
  }

  void remove(int hash) {
    for (ShadowCache shadow : shadows) {
      shadow.remove(hash);
    }
  }

  void clear() {
    for (ShadowCache shadow : shadows) {
      shadow.clear();
    }
  }

  /** Returns the entries in the shadow of the present settings. */
  int sampledEntries() {
    return present.size();
  }

  /** Estimates the entries in the real cache. */
  long entriesHeld() {
    return (long) (sampledEntries() / rate);
  }

  boolean isOverBudget() {
    long bytes = 0;
    for (int i = 0; i < shadows.length; i++) {
      bytes += (long) shadows[i].nodes() * nodeBytes[i];
    }
    return bytes > MEMORY_BUDGET;
  }

  /**
   * Returns the rate to start again with. It heads for the one at which full shadows just fit, in
   * steps, because a cache far larger than its traffic never fills them.
   */
  double lowerRate() {
    double bytesWhenFull = 0;
    for (int i = 0; i < shadows.length; i++) {
      PolicySettings alternative = alternatives.get(i);
      bytesWhenFull +=
          (double) alternative.capacity() * (1 + ghostNodes(alternative)) * nodeBytes[i];
    }
    double fits = 0.99 * MEMORY_BUDGET / bytesWhenFull;
    return weighted || fits >= rate ? rate / 3 : Math.max(fits, rate / 8);
  }

  private static double ghostNodes(PolicySettings settings) {
    return switch (settings.policy()) {
      case TWO_Q, TWO_Q_FULL -> settings.option("ghostRatio", 0.5);
      case LRU_K, MQ -> 1;
      default -> 0;
    };
  }
}
