package dev.twoq.cache.internal.store;

import dev.twoq.cache.internal.expiry.Lifetime;
import dev.twoq.cache.internal.expiry.Timing;
import dev.twoq.cache.internal.seam.Tags;
import dev.twoq.cache.internal.table.Node;
import dev.twoq.cache.internal.table.WeightedNode;
import org.jspecify.annotations.Nullable;

/**
 * A value ready to be stored, with all that users' code had to say about it.
 *
 * @param bytesAsGhost those of its node and key; 0 unless the weight is bytes
 * @param tags null for none
 */
public record Write(
    Object value, long weight, long bytesAsGhost, Lifetime lifetime, @Nullable Tags tags) {

  /** Returns this write with a lifetime of at most so many nanoseconds. */
  Write within(long nanos) {
    return nanos == Timing.NEVER
        ? this
        : new Write(value, weight, bytesAsGhost, lifetime.within(nanos), tags);
  }

  /** Makes the node, which is done before the lock is taken. */
  Node toNode(Object key, int hash, @Nullable Timing timing, boolean weighted, long now) {
    Node node;
    if (timing != null) {
      node = timing.newNode(key, hash, value, weighted ? weight : 0, lifetime, now);
    } else {
      node = weighted ? new WeightedNode(key, hash, value, weight) : new Node(key, hash, value);
    }
    if (bytesAsGhost > 0) {
      ((WeightedNode) node).setBytesAsGhost(bytesAsGhost);
    }
    return node;
  }
}
