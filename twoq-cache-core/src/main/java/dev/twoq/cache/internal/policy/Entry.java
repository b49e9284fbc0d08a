package dev.twoq.cache.internal.policy;

import org.jspecify.annotations.Nullable;

/** What a policy knows of a cached entry or a ghost. It carries its own queue links. */
public class Entry {

  /** The key's hash code, spread over all bits. */
  public final int hash;

  /** The entry before this one, or the {@link Note} that holds that link. */
  @Nullable Entry older;

  @Nullable Entry newer;

  /** The id of the queue that holds this entry, or 0 for none. */
  byte queue;

  /**
   * The mark of a hit in the lowest bit, and above it a credit for the policy's own use. Readers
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

  final int credit() {
    return use >> 1;
  }

  /** Sets the credit and clears the mark. */
  final void setCredit(int credit) {
    use = (byte) (credit << 1);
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
