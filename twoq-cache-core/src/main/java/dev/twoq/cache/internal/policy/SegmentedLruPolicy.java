package dev.twoq.cache.internal.policy;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Segmented LRU. A hit in probation moves an entry to the protected segment, whose overflow falls
 * back to probation. Probation gives the victim.
 */
class SegmentedLruPolicy extends Policy {
  final EntryQueue probation = newQueue();
  final EntryQueue protectedSegment = newQueue();

  private long protectedTarget;

  SegmentedLruPolicy(PolicyHost host, PolicySettings settings) {
    super(host, settings);
  }

  /** Returns the room that the two segments share. */
  long mainCapacity() {
    return capacity();
  }

  @Override
  void configure(PolicySettings settings) {
    protectedTarget = (long) (mainCapacity() * settings.option("protectedRatio", 0.8));
  }

  @Override
  void hit(Entry entry) {
    if (probation.holds(entry)) {
      probation.moveTo(protectedSegment, entry);
      host.promoted();
    } else {
      protectedSegment.makeNewest(entry);
    }
    int moves = movesAllowed();
    while (moves > 0 && rebalanceOne()) {
      moves--;
    }
  }

  @Override
  final boolean rebalanceOne() {
    if (protectedSegment.weight() <= protectedTarget) {
      return false;
    }
    protectedSegment.moveTo(probation, protectedSegment.oldest());
    return true;
  }

  @Override
  void admit(Entry entry, @Nullable Entry ghost) {
    makeRoomFor(entry);
    probation.add(entry);
  }

  @Override
  void evictOne() {
    evict(victim());
  }

  final Entry victim() {
    return probation.isEmpty() ? protectedSegment.oldest() : probation.oldest();
  }

  @Override
  List<EntryQueue> residents() {
    return List.of(probation, protectedSegment);
  }

  @Override
  void describe(Occupancy occupancy) {
    occupancy.queue("probation", probation.weight(), mainCapacity() - protectedTarget);
    occupancy.queue("protected", protectedSegment.weight(), protectedTarget);
  }

  @Override
  String queueNameOf(Entry entry) {
    return probation.holds(entry) ? "probation" : "protected";
  }
}
