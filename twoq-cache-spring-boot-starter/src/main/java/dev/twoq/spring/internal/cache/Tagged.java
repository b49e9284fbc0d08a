package dev.twoq.spring.internal.cache;

import dev.twoq.cache.internal.seam.Tags;
import java.util.List;

/**
 * The tags of a value on its way into one of a manager's caches.
 *
 * @param since the time on the clock of {@link EvictedTags} before the value was read
 */
public record Tagged(List<String> names, long since, EvictedTags evicted) implements Tags {
  @Override
  public boolean isOutdated() {
    return evicted.anySince(names, since);
  }
}
