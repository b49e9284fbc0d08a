package dev.twoq.cache.internal.store;

import dev.twoq.cache.internal.expiry.Timing;
import dev.twoq.cache.internal.seam.Tags;
import dev.twoq.cache.internal.table.Node;
import dev.twoq.cache.internal.table.WeightedNode;
import org.jspecify.annotations.Nullable;

/**
 * A value ready to be stored, with all that users' code had to say about it.
 *
 * @param bytesAsGhost those of its node and key; 0 unless the weight is bytes
 * @param lifetime nanoseconds until it expires
 * @param followsTtl false if that lifetime is the entry's own
 * @param freshFor nanoseconds until it is due for refresh
 * @param tags null for none
 */
public record Write(
    Object value,
    long weight,
    long bytesAsGhost,
    long lifetime,
    boolean followsTtl,
    long freshFor,
    @Nullable Tags tags) {
  /** Returns this write with a lifetime of at most so many nanoseconds. */
  Write within(long nanos) {
    return nanos >= lifetime
        ? this
        : new Write(value, weight, bytesAsGhost, Math.max(0, nanos), followsTtl, freshFor, tags);
  }

  /** Makes the node, which is done before the lock is taken. */
  Node toNode(Object key, int hash, @Nullable Timing timing, boolean weighted, long now) {
    if (timing == null && !weighted) {
      return new Node(key, hash, value);
    }
    WeightedNode node =
        timing == null
            ? new WeightedNode(key, hash, value, weight)
            : timing.newNode(key, hash, value, weight, lifetime, followsTtl, freshFor, now);
    if (bytesAsGhost > 0) {
      node.setBytesAsGhost(bytesAsGhost);
    }
    return node;
  }

  /** Returns the nanoseconds until the value costs another load, by expiry or by refresh. */
  long goodFor() {
    return Math.min(lifetime, freshFor);
  }
}
