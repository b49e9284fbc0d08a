package dev.twoq.cache.internal.policy;

/** Evicts the oldest insertion: an LRU queue that hits and updates do not reorder. */
final class FifoPolicy extends LruPolicy {
  FifoPolicy(PolicyHost host, PolicySettings settings) {
    super(host, settings);
  }

  @Override
  boolean needsOrderedHits() {
    return false;
  }

  @Override
  void hit(Entry entry) {
    // Only so that a later policy can tell which entries were used.
    entry.markHit();
  }
}
