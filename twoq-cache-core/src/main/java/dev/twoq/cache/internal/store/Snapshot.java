package dev.twoq.cache.internal.store;

import dev.twoq.cache.CacheSnapshot;
import dev.twoq.cache.CacheStats;
import dev.twoq.cache.EvictionPolicy;
import dev.twoq.cache.QueueOccupancy;
import dev.twoq.cache.internal.policy.Occupancy;
import dev.twoq.cache.internal.policy.Ranking;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.OptionalLong;

/** The one implementation of {@link CacheSnapshot}. */
record Snapshot(
    EvictionPolicy policy,
    long capacity,
    long size,
    boolean weighted,
    long weight,
    OptionalLong bytes,
    OptionalDouble share,
    OptionalDouble recentRatio,
    OptionalDouble ghostRatio,
    Map<String, QueueOccupancy> queues,
    CacheStats stats)
    implements CacheSnapshot {

  static Snapshot of(Contents contents, Store store) {
    Ranking ranking = contents.ranking();
    long capacity = contents.settings().capacity();
    BudgetAccount account = store.allowance == null ? null : store.allowance.account;
    Occupancy occupancy = ranking.describe();
    return new Snapshot(
        ranking.settings().policy(),
        capacity,
        ranking.count(),
        store.weighted,
        ranking.weight(),
        store.allowance == null ? OptionalLong.empty() : OptionalLong.of(store.allowance.used()),
        account == null
            ? OptionalDouble.empty()
            : OptionalDouble.of((double) capacity / (double) account.total()),
        occupancy.recentRatio(),
        occupancy.ghostRatio(),
        occupancy.queues(),
        store.counters.read());
  }
}
