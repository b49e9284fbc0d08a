package dev.twoq.cache.internal.policy;

import org.jspecify.annotations.Nullable;

/** What a policy knows of a cached entry or a ghost. It carries its own queue links. */
public class Entry {
  static final int MAX_USES = 15;

  private static final int CREDIT = 0b1110;
  private static final int USES_SHIFT = 4;

  /** The key's hash code, spread over all bits. */
  public final int hash;

  /** The entry before this one, or the {@link Note} that holds that link. */
  @Nullable Entry older;

  @Nullable Entry newer;

  /** The id of the queue that holds this entry, or 0 for none. */
  byte queue;

  /**
   * The mark of a hit in the lowest bit, and above it a credit and a count for the policy. Readers
   * set the mark without the lock; a lost update costs a little accuracy and nothing else.
   */
  private byte use;

  /** A coarse time, for the policy's own use. */
  char stamp;

  public Entry(int hash) {
    this.hash = hash;
  }

  /** Returns the room that this entry takes. */
  public long weight() {
    return 1;
  }

  /** Returns the heap that it would keep as a ghost, or 0 if the cache does not count that. */
  public long bytesAsGhost() {
    return 0;
  }

  public final boolean isQueued() {
    return queue != 0;
  }

  /** Marks a hit. A marked entry is not written again, so hot entries stay shared between cores. */
  public final void markHit() {
    if (!wasHit()) {
      use |= 1;
    }
  }

  /** Tells whether a hit has been marked and not yet spent. */
  public final boolean wasHit() {
    return (use & 1) != 0;
  }

  final int uses() {
    return (use >> USES_SHIFT) & MAX_USES;
  }

  /** Sets the count of uses, which saturates, and half as much credit. It clears the mark. */
  final void setUses(int uses) {
    int kept = Math.min(MAX_USES, uses);
    use = (byte) ((kept << USES_SHIFT) | ((kept / 2) << 1));
  }

  final void ensureCredit() {
    byte seen = use;
    use = (seen & CREDIT) == 0 ? (byte) (seen + 2) : seen;
  }

  final boolean hasCredit() {
    return (use & CREDIT) != 0;
  }

  /** A reader may have written an older state back, so it tests what it changes. */
  final void spendCredit() {
    byte seen = use;
    use = (seen & CREDIT) == 0 ? seen : (byte) (seen - 2);
  }

  final void clearMark() {
    use &= ~1;
  }

  /** Takes the entry out of a policy that is being dropped, and lets go of its note. */
  public final void detach() {
    older = null;
    newer = null;
    queue = 0;
  }

  final void clearUse() {
    use = 0;
  }
}
