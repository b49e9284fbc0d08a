package dev.twoq.cache.internal.engine;

import dev.twoq.cache.CacheSnapshot;
import dev.twoq.cache.CacheStats;
import dev.twoq.cache.EvictionPolicy;
import dev.twoq.cache.QueueOccupancy;
import dev.twoq.cache.internal.policy.Occupancy;
import dev.twoq.cache.internal.policy.Policy;
import java.util.Map;
import java.util.OptionalDouble;

/** The one implementation of {@link CacheSnapshot}. */
record Snapshot(
    EvictionPolicy policy,
    long capacity,
    long size,
    boolean weighted,
    long weight,
    OptionalDouble recentRatio,
    OptionalDouble ghostRatio,
    Map<String, QueueOccupancy> queues,
    CacheStats stats)
    implements CacheSnapshot {

  /** Needs the policy lock. */
  static Snapshot of(Store store) {
    store.applyHits();
    Policy policy = store.policy();
    Occupancy occupancy = new Occupancy();
    policy.describe(occupancy);
    return new Snapshot(
        policy.settings().policy(),
        policy.settings().capacity(),
        policy.count(),
        store.weighted,
        policy.weight(),
        occupancy.recentRatio(),
        occupancy.ghostRatio(),
        occupancy.queues(),
        store.counters.read());
  }
}
