package dev.twoq.cache.internal.store;

import dev.twoq.cache.CacheSnapshot;
import dev.twoq.cache.CacheStats;
import dev.twoq.cache.EvictionPolicy;
import dev.twoq.cache.QueueOccupancy;
import dev.twoq.cache.internal.policy.Occupancy;
import dev.twoq.cache.internal.policy.Ranking;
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

  static Snapshot of(Ranking ranking, boolean weighted, CacheStats stats) {
    Occupancy occupancy = ranking.describe();
    return new Snapshot(
        ranking.settings().policy(),
        ranking.capacity(),
        ranking.count(),
        weighted,
        ranking.weight(),
        occupancy.recentRatio(),
        occupancy.ghostRatio(),
        occupancy.queues(),
        stats);
  }
}
