package dev.twoq.spring.internal.cluster;

import dev.twoq.cache.internal.seam.Engine;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** What the local cache's settings and Spring's Redis settings together say about lifetimes. */
record SharedRules(SharedFormat format, Engine<Object, Object> local) {
  /** Returns the deadline that the local settings give a value written now. */
  Deadline localDeadline(Object key, @Nullable Object value) {
    return new Deadline(System.nanoTime(), local.lifetime(key, value));
  }

  /** Returns the sooner of the two settings' deadlines. */
  Deadline deadline(Object key, @Nullable Object value) {
    Duration springs = format.ttl(key, value);
    Deadline own = localDeadline(key, value);
    return springs == null
        ? own
        : new Deadline(own.start(), Math.min(own.nanos(), TimeUnit.NANOSECONDS.convert(springs)));
  }
}
