package dev.twoq.spring.internal.cluster.secondlevel;

/**
 * Whether one cache's shared entries have {@link EntryTagRecord}s. Once this instance knows of any,
 * it gives one to all that it writes, and reads none without: such an entry may have lost its tags,
 * or be older than they are, and no eviction of a tag would reach its copy.
 */
public final class TagRecordUse {
  private volatile boolean inUse;
  private volatile boolean copiedWithout;

  public boolean isInUse() {
    return inUse;
  }

  void seen() {
    if (!inUse) {
      inUse = true;
    }
  }

  /** Tells whether an entry without a record may be copied. Its miss must be open. */
  boolean allowsNone() {
    if (!inUse && !copiedWithout) {
      copiedWithout = true;
    }
    return !inUse;
  }

  /** Hears of a method with tags, which must not find such copies. */
  void expect(Runnable dropCopies) {
    seen();
    if (copiedWithout) {
      dropCopies.run();
      copiedWithout = false;
    }
  }
}
