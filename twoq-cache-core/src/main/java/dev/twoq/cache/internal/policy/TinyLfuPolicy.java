package dev.twoq.cache.internal.policy;

import org.jspecify.annotations.Nullable;

/** An LRU behind the frequency filter: a newcomer stays only if it is used more than the victim. */
final class TinyLfuPolicy extends LruPolicy {
  private final FrequencySketch sketch = new FrequencySketch();

  TinyLfuPolicy(PolicyHost host, PolicySettings settings) {
    super(host, settings);
  }

  @Override
  long ownBytes(long nodes, int referenceBytes) {
    return nodes * FrequencySketch.BYTES_PER_ENTRY;
  }

  @Override
  void hit(Entry entry) {
    sketch.record(entry.hash);
    super.hit(entry);
  }

  @Override
  void compact() {
    sketch.shrinkTo(count());
  }

  @Override
  void admit(Entry entry, @Nullable Entry ghost) {
    sketch.fit(this, entry);
    sketch.record(entry.hash);
    if (lacksRoomFor(entry.weight()) && !sketch.prefers(entry, queue.oldest())) {
      evict(entry);
    } else {
      super.admit(entry, ghost);
    }
  }
}
