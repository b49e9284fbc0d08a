package dev.twoq.cache.internal.table;

import org.jspecify.annotations.Nullable;

/** A node of a cache with a weigher. Its value changes only under the lock. */
public class WeightedNode extends Node {
  /** The most bytes that an entry can be said to take. */
  public static final long MOST_BYTES = (1L << 40) - 1;

  private static final int GHOST_SHIFT = 40;
  private static final long MOST_GHOST_WORDS = (1L << 23) - 1;

  /**
   * The weight; or, if negative, the weight in bytes with the words of the ghost above it. A second
   * field would cost every node eight bytes.
   */
  protected long weight;

  public WeightedNode(Object key, int hash, Object value, long weight) {
    super(key, hash, value);
    this.weight = weight;
  }

  @Override
  public final long weight() {
    return weight < 0 ? weight & MOST_BYTES : weight;
  }

  @Override
  public final long bytesAsGhost() {
    return weight < 0 ? Long.BYTES * ((weight >>> GHOST_SHIFT) & MOST_GHOST_WORDS) : 0;
  }

  /** For a new node whose weight is bytes. */
  public final void setBytesAsGhost(long bytes) {
    weight =
        Long.MIN_VALUE | Math.min(MOST_GHOST_WORDS, bytes / Long.BYTES) << GHOST_SHIFT | weight;
  }

  @Override
  public @Nullable Object rewriteAs(Node fresh) {
    Object old = value;
    value = fresh.value;
    weight = ((WeightedNode) fresh).weight;
    return old;
  }
}
