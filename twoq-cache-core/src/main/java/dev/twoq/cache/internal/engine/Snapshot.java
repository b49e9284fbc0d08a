package dev.twoq.cache.internal.engine;

import dev.twoq.cache.CacheSnapshot;
import dev.twoq.cache.CacheStats;
import dev.twoq.cache.EvictionPolicy;
import dev.twoq.cache.QueueOccupancy;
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
    implements CacheSnapshot {}
