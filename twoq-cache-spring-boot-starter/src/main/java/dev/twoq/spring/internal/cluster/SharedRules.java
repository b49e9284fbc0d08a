package dev.twoq.spring.internal.cluster;

import dev.twoq.cache.Expiry;
import dev.twoq.spring.internal.settings.CacheSettings;
import dev.twoq.spring.internal.settings.Setting;
import java.time.Duration;
import java.util.Comparator;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What a cache's settings and Spring's Redis settings together say about its shared entries. */
record SharedRules(
    SharedFormat format,
    boolean allowsNull,
    boolean expires,
    @Nullable Duration ttl,
    @Nullable Duration nullTtl,
    @Nullable Expiry<Object, Object> expiry) {

  static SharedRules of(SharedFormat format, CacheSettings settings) {
    return new SharedRules(
        format,
        settings.flag(Setting.ALLOW_NULL_VALUES),
        settings.hasLifetime() || format.hasTtl(),
        settings.get(Setting.TTL, Duration.class).orElse(null),
        settings.get(Setting.NULL_TTL, Duration.class).orElse(null),
        settings.expiry().orElse(null));
  }

  /** Returns the sooner of the two settings' deadlines for a value written now. */
  Deadline deadline(Object key, @Nullable Object value) {
    Duration own = value == null ? nullTtl : expiry == null ? null : expiry.lifetime(key, value);
    return Deadline.after(
        Stream.of(own == null ? ttl : own, format.ttl(key, value))
            .filter(Objects::nonNull)
            .min(Comparator.naturalOrder())
            .orElse(null));
  }

  boolean canShare(@Nullable Object value) {
    return value != null || (allowsNull && format.isAllowNullValues());
  }

  /** A cache without a clock cannot hold a copy of an entry that something else gave a TTL. */
  boolean canKeep(@Nullable Object value, Deadline deadline) {
    return (value != null || allowsNull) && (expires || !deadline.exists());
  }
}
