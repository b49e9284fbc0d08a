package dev.twoq.cache.internal.store;

import static java.util.Objects.requireNonNull;

import dev.twoq.cache.internal.table.Node;
import dev.twoq.cache.internal.tags.TagIndex;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Removes the entries of one tag, a slice at a time. Those that get the tag meanwhile do not
 * prolong it.
 */
final class TagRemoval implements Function<Contents, Boolean> {
  private static final int SLICE = 128;

  private final Store store;
  private final String tag;
  private final int[] hashes;
  private int removed;
  private int left = Integer.MAX_VALUE;
  private long now;

  private TagRemoval(Store store, String tag) {
    this.store = store;
    this.tag = tag;
    hashes = new int[store.observer == null ? 0 : SLICE];
  }

  /** Takes null for every tag. */
  static void run(Store store, @Nullable String tag) {
    if (tag != null) {
      new TagRemoval(store, tag).run();
      return;
    }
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
              run(store, (String) group.key);
            }
          });
    }
  }

  /** The listener hears at the end, so it finds none of the entries. */
  private void run() {
    Removals removals = store.journal.forOneCall();
    try {
      for (boolean more = true; more; ) {
        now = store.now();
        more = store.slice(removals, this);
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
    left = Math.min(left, index == null ? 0 : index.count(tag));
    for (removed = 0; index != null && left > 0 && removed < SLICE; removed++, left--) {
      Node entry = requireNonNull(index.oldest(tag));
      contents.remove(entry, now);
      if (hashes.length > 0) {
        hashes[removed] = entry.hash;
      }
    }
    return left > 0;
  }
}
