package dev.twoq.cache.internal.expiry;

import dev.twoq.cache.Expiry;
import dev.twoq.cache.InvalidSettingException;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** The settings of expiry and refresh, checked against each other. */
public record TimeSettings<K, V>(
    @Nullable Duration ttl,
    @Nullable Duration timeToIdle,
    @Nullable Duration nullTtl,
    double ttlJitter,
    @Nullable Expiry<? super K, ? super V> expiry,
    @Nullable Duration refreshAfter,
    @Nullable Duration staleIfError) {

  public TimeSettings {
    if (ttl != null && refreshAfter != null && refreshAfter.compareTo(ttl) >= 0) {
      throw new InvalidSettingException(
          "refreshAfter", refreshAfter, "it must be shorter than ttl, which is " + ttl);
    }
    if (ttl != null && nullTtl != null && nullTtl.compareTo(ttl) > 0) {
      throw new InvalidSettingException(
          "nullTtl", nullTtl, "it must not be longer than ttl, which is " + ttl);
    }
    boolean hasLifetime = ttl != null || nullTtl != null || expiry != null;
    if (ttlJitter > 0 && !hasLifetime && refreshAfter == null) {
      throw new InvalidSettingException(
          "ttlJitter", ttlJitter, "it needs one of ttl, nullTtl, expiry and refreshAfter");
    }
    if (staleIfError != null && !hasLifetime && timeToIdle == null) {
      throw new InvalidSettingException(
          "staleIfError",
          staleIfError,
          "nothing expires without one of ttl, timeToIdle, nullTtl and expiry");
    }
  }

  /** Returns the settings of a cache that has a ttl and nothing else. */
  public static TimeSettings<?, ?> ofTtl(Duration ttl) {
    return new TimeSettings<>(ttl, null, null, 0, null, null, null);
  }

  public boolean needsClock() {
    return ttl != null
        || timeToIdle != null
        || nullTtl != null
        || expiry != null
        || refreshAfter != null;
  }
}
