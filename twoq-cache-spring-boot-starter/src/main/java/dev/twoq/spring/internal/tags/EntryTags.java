package dev.twoq.spring.internal.tags;

import dev.twoq.cache.internal.seam.Tags;
import java.util.List;

/**
 * The tags of a value on its way into one of a manager's caches.
 *
 * @param loadBegan the time on the {@link TagEvictionClock} before the value was read
 * @param snapshot the stamp of {@link ChangeHistory} as of which the source may have been read
 */
public record EntryTags(List<String> names, long loadBegan, long snapshot, TagEvictor manager)
    implements Tags {
  @Override
  public boolean isOutdated() {
    for (int i = 0; i < names.size(); i++) {
      if (TagEvictor.HISTORY.changedSince(names.get(i), snapshot)) {
        return true;
      }
    }
    return manager.clock.anySince(names, loadBegan);
  }

  /** Tells whether the entry may go to a second level, which does not know {@link TagNames#ANY}. */
  public boolean canBeShared() {
    return !names.contains(TagNames.ANY);
  }
}
