package dev.twoq.spring.internal.cache;

import org.jspecify.annotations.Nullable;

/**
 * A time before a value was read from its source, on the clocks that count the evictions of tags.
 *
 * @param local on that of {@link EvictedTags}
 * @param shared on the second level's; without it the value is not shared
 */
public record Moment(long local, @Nullable String shared) {
  static final Moment LONG_AGO = new Moment(0, null);
}
