package dev.twoq.spring.internal.cache;

import dev.twoq.cache.internal.seam.Tags;
import java.util.List;

/** The tags of a value on its way into one of a manager's caches. */
public record Tagged(List<String> names, Moment read, EvictedTags evicted) implements Tags {
  @Override
  public boolean isOutdated() {
    return evicted.anySince(names, read.local());
  }
}
