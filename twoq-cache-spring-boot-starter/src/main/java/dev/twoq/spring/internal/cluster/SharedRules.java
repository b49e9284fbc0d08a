package dev.twoq.spring.internal.cluster;

import dev.twoq.cache.TwoQCache;
import dev.twoq.cache.internal.engine.StorageRules;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * What the local cache's settings and Spring's Redis settings together say about shared entries.
 */
record SharedRules(SharedFormat format, StorageRules<Object, Object> local) {

  static SharedRules of(SharedFormat format, TwoQCache<Object, Object> core) {
    return new SharedRules(format, StorageRules.of(core));
  }

  /** Returns the sooner of the two settings' deadlines for a value written now. */
  Deadline deadline(Object key, @Nullable Object value) {
    Duration springs = format.ttl(key, value);
    return new Deadline(
        System.nanoTime(),
        Math.min(
            local.lifetime(key, value),
            springs == null ? Long.MAX_VALUE : TimeUnit.NANOSECONDS.convert(springs)));
  }

  boolean canShare(@Nullable Object value) {
    return local.accepts(value) && (value != null || format.isAllowNullValues());
  }

  /** A cache without a clock cannot hold a copy of an entry that something else gave a TTL. */
  boolean canKeep(@Nullable Object value, Deadline deadline) {
    return local.accepts(value) && (local.hasClock() || !deadline.exists());
  }
}
