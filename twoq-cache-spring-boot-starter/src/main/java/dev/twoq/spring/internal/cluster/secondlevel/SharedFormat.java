package dev.twoq.spring.internal.cluster.secondlevel;

import dev.twoq.spring.internal.cluster.invalidation.CacheScope;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** How one cache's keys and values are written in the shared store. */
public interface SharedFormat {
  /** Returns the entry's name. Throws for a key that has no text. */
  byte[] entry(CacheScope scope, Object key);

  byte[] value(@Nullable Object value);

  @Nullable Object parse(byte[] value);

  boolean isAllowNullValues();

  /**
   * Returns the lifetime that the format's own settings give the entry, or null if they give none.
   */
  @Nullable Duration ttl(Object key, @Nullable Object value);
}
