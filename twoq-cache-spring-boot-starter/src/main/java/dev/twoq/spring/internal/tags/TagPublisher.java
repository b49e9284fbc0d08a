package dev.twoq.spring.internal.tags;

import java.util.Collection;
import org.jspecify.annotations.Nullable;

/** Takes tag evictions to the rest of a cluster. */
public interface TagPublisher {
  /**
   * Evicts tags, or all for null, from the second level and on the other instances.
   *
   * @return a short wait for the second level
   */
  Runnable evictTags(@Nullable Collection<String> tags);
}
