package dev.twoq.cache.internal.policy;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * W-TinyLFU. A small LRU window admits everything. What falls out of it enters a segmented LRU if
 * there is room, or if the frequency filter prefers it to that LRU's victim.
 */
final class WindowTinyLfuPolicy extends SegmentedLruPolicy {
  private final EntryQueue window = newQueue();
  private final FrequencySketch sketch = new FrequencySketch();

  WindowTinyLfuPolicy(PolicyHost host, PolicySettings settings) {
    super(host, settings);
  }

  private long windowTarget() {
    return Math.max(1, settings().share(settings().option("windowRatio", 0.01)));
  }

  @Override
  long mainCapacity() {
    return capacity() - windowTarget();
  }

  @Override
  long ownBytes(long nodes, int referenceBytes) {
    return nodes * FrequencySketch.BYTES_PER_ENTRY;
  }

  @Override
  void hit(Entry entry) {
    sketch.record(entry.hash);
    if (window.holds(entry)) {
      window.makeNewest(entry);
    } else {
      super.hit(entry);
    }
  }

  @Override
  void compact() {
    sketch.shrinkTo(count());
  }

  @Override
  void admit(Entry entry, @Nullable Entry ghost) {
    sketch.fit(this, entry);
    sketch.record(entry.hash);
    long windowRoom = windowTarget() - entry.weight();
    for (int moves = movesAllowed();
        moves > 0 && !window.isEmpty() && window.weight() > windowRoom;
        moves--) {
      Entry candidate = window.oldest();
      if (!lacksRoomFor(entry.weight())) {
        window.moveTo(probation, candidate);
      } else if (!isMainEmpty() && sketch.prefers(candidate, victim())) {
        evict(victim());
      } else {
        evict(candidate);
      }
    }
    makeRoomFor(entry);
    window.add(entry);
  }

  @Override
  void evictOne() {
    evict(isMainEmpty() || window.weight() > windowTarget() ? window.oldest() : victim());
  }

  private boolean isMainEmpty() {
    return probation.isEmpty() && protectedSegment.isEmpty();
  }

  @Override
  void adopt(Entry entry, boolean proven) {
    sketch.fit(this, entry);
    sketch.record(entry.hash);
    probation.add(entry);
    if (proven) {
      hit(entry);
    }
  }

  @Override
  List<EntryQueue> residents() {
    return List.of(window, probation, protectedSegment);
  }

  @Override
  void describe(Occupancy occupancy) {
    occupancy.queue("window", window.weight(), windowTarget());
    super.describe(occupancy);
  }

  @Override
  String queueNameOf(Entry entry) {
    return window.holds(entry) ? "window" : super.queueNameOf(entry);
  }
}
