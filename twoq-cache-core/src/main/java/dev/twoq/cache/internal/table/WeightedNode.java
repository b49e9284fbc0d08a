package dev.twoq.cache.internal.table;

import org.jspecify.annotations.Nullable;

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

  @Override
  public @Nullable Object rewriteAs(Node fresh) {
    Object old = value;
    value = fresh.value;
    weight = ((WeightedNode) fresh).weight;
    return old;
  }
}
