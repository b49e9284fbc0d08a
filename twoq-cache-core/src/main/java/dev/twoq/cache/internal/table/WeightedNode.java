package dev.twoq.cache.internal.table;

/** A node of a cache with a weigher. Its value changes only under the lock. */
public class WeightedNode extends Node {
  protected long weight;

  public WeightedNode(Object key, int hash, Object value, long weight) {
    super(key, hash, value);
    this.weight = weight;
  }

  @Override
  public final long weight() {
    return weight;
  }

  /** Gives a live node a new value. It makes no call, so it happens whole or not at all. */
  public final void rewrite(Object value, long weight) {
    this.value = value;
    this.weight = weight;
  }
}
