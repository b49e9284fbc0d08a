package dev.twoq.cache.internal.engine;

/** A node of a cache with a weigher. */
class WeightedNode extends Node {
  /** Guarded by the policy lock. */
  long weight;

  WeightedNode(Object key, int hash, Object value, long weight) {
    super(key, hash, value);
    this.weight = weight;
  }

  @Override
  public final long weight() {
    return weight;
  }
}
