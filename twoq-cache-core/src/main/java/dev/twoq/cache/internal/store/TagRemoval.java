package dev.twoq.cache.internal.store;

import dev.twoq.cache.internal.table.Node;
import dev.twoq.cache.internal.tags.TagIndex;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Removes the entries of some tags. One step makes them all invalid, and they are then released a
 * slice at a time. Those that get a tag meanwhile do not prolong that.
 *
 * <p>Only the reads of a cache with a clock check for invalid entries, which keeps the other
 * caches' hits short. So only such a cache can leave the rest of the work to its {@link Upkeep}.
 */
final class TagRemoval implements Function<Contents, Boolean> {
  private static final int SLICE = 128;

  private final Store store;
  private final List<String> tags;
  private final int[] counts;
  private final int[] hashes;
  private int removed;

  /** Negative until the tags have been invalidated. */
  private int left = -1;

  private long now;

  private TagRemoval(Store store, List<String> tags) {
    this.store = store;
    this.tags = tags;
    counts = new int[tags.size()];
    hashes = new int[store.observer == null ? 0 : SLICE];
  }

  /** See {@code Engine.removeTagged}. */
  static int[] run(Store store, List<String> tags, boolean waits) {
    TagRemoval removal = new TagRemoval(store, tags);
    removal.run(waits || store.timing() == null);
    return removal.counts;
  }

  static void runForEveryTag(Store store) {
    TagIndex index =
        store.locked(
            new Function<Contents, @Nullable TagIndex>() {
              @Override
              public @Nullable TagIndex apply(Contents contents) {
                return contents.tags;
              }
            });
    if (index != null) {
      index.forEachTag(
          new Consumer<Node>() {
            @Override
            public void accept(Node group) {
              run(store, List.of((String) group.key), true);
            }
          });
    }
    // Another thread may still be releasing the entries of a tag that is no longer listed.
    run(store, List.of(), true);
  }

  /** The listener hears at the end, so it finds none of the entries. */
  private void run(boolean toTheEnd) {
    Removals removals = store.journal.forOneCall();
    try {
      for (boolean more = true; more; ) {
        now = store.now();
        more = store.slice(removals, this) && toTheEnd;
        for (int i = 0; i < Math.min(removed, hashes.length); i++) {
          store.adviseOfRemoval(hashes[i]);
        }
      }
    } finally {
      removals.report();
    }
  }

  @Override
  public Boolean apply(Contents contents) {
    TagIndex index = contents.tags;
    removed = 0;
    if (index == null) {
      return false;
    }
    if (left < 0) {
      for (int i = 0; i < counts.length; i++) {
        counts[i] = contents.invalidate(tags.get(i));
      }
      left = index.invalidEntries();
    }
    for (; left > 0 && removed < SLICE; removed++, left--) {
      Node entry = index.nextInvalid();
      if (entry == null) {
        return false;
      }
      contents.remove(entry, now);
      if (hashes.length > 0) {
        hashes[removed] = entry.hash;
      }
    }
    return left > 0;
  }
}
