package dev.twoq.cache.internal.tags;

import dev.twoq.cache.internal.seam.Tags;
import dev.twoq.cache.internal.sizing.Layout;
import dev.twoq.cache.internal.sizing.Sizer;
import dev.twoq.cache.internal.table.NodeTable;
import org.jspecify.annotations.Nullable;

/** What the parts of a {@link TagIndex} take of the heap, each with its buckets. */
public final class TagBytes {
  private final long record;
  private final long link;
  private final long group;
  private final boolean compactStrings;

  public TagBytes(Sizer sizer) {
    Layout layout = sizer.layout();
    long buckets = (long) NodeTable.BUCKETS_PER_NODE * layout.reference();
    record = layout.instance(TagIndex.Tagged.class) + buckets;
    link = layout.instance(TagIndex.Link.class);
    group = layout.instance(TagIndex.Group.class) + buckets + link + sizer.weigh("", null);
    compactStrings = layout.compactStrings();
  }

  /** Returns what is the entry's alone, and so part of its weight. */
  public long ofEntry(@Nullable Tags tags) {
    return tags == null ? 0 : record + link * tags.names().size();
  }

  /** Returns what all the entries with one tag share. */
  long ofGroup(String tag) {
    boolean narrow = compactStrings;
    for (int i = 0; narrow && i < tag.length(); i++) {
      narrow = tag.charAt(i) <= 0xFF;
    }
    return group + (((narrow ? 1L : 2L) * tag.length() + 7) & -8);
  }

  /** Returns what an entry adds beside its weight if all its tags are new. */
  public long ofGroups(@Nullable Tags tags) {
    long bytes = 0;
    if (tags != null) {
      for (String tag : tags.names()) {
        bytes += ofGroup(tag);
      }
    }
    return bytes;
  }
}
