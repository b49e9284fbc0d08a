package dev.twoq.spring.internal.cluster;

import dev.twoq.cache.internal.seam.Engine;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * What the local cache's settings and Spring's Redis settings together say about shared entries.
 */
record SharedRules(SharedFormat format, Engine<Object, Object> local) {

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
}
