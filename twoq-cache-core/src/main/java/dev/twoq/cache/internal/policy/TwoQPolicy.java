package dev.twoq.cache.internal.policy;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * 2Q, in the variant of hashicorp/golang-lru. Recent holds entries seen once, frequent those seen
 * again in LRU order, and the ghosts are keys lately evicted from recent.
 */
class TwoQPolicy extends Policy {
  final EntryQueue recent = newQueue();
  final RecencyQueue frequent = newRecencyQueue();

  private double recentRatio;
  private double ghostRatio;
  private long recentTarget;
  private long ghostLimit;

  TwoQPolicy(PolicyHost host, PolicySettings settings) {
    super(host, settings);
  }

  @Override
  void configure(PolicySettings settings) {
    recentRatio = settings.option("recentRatio", 0.25);
    ghostRatio = settings.option("ghostRatio", 0.5);
    recentTarget = settings.share(recentRatio);
    ghostLimit = settings.share(ghostRatio);
    frequent.sizeFor(settings.capacity());
  }

  @Override
  void compact() {
    frequent.compact(count());
  }

  @Override
  long ownBytes(long nodes, int referenceBytes) {
    return frequent.slots() * (referenceBytes + 2L * Character.BYTES);
  }

  @Override
  void hit(Entry entry) {
    if (recent.holds(entry)) {
      recent.moveTo(frequent, entry);
      host.promoted();
    } else {
      frequent.makeNewest(entry);
    }
  }

  @Override
  void admit(Entry entry, @Nullable Entry ghost) {
    while (lacksRoomFor(entry.weight())) {
      evictFor(ghost == null ? entry.weight() : 0);
    }
    (ghost == null ? recent : frequent).add(entry);
  }

  @Override
  void evictOne() {
    evictFor(0);
  }

  /** Frees some of a queue. When the chosen queue is empty, the other gives the victim. */
  private void evictFor(long joining) {
    if (frequent.isEmpty() || (!recent.isEmpty() && recentGivesVictim(joining))) {
      leaveRecent(recent.oldest());
    } else {
      evict(frequent.oldest());
    }
  }

  /** An entry with a mark was hit, but contention has dropped or delayed the news of it. */
  void leaveRecent(Entry entry) {
    if (entry.wasHit()) {
      hit(entry);
    } else {
      evictToGhost(entry);
    }
  }

  /** Tells whether recent would be over its target with the weight that is about to join it. */
  boolean recentGivesVictim(long joining) {
    return recent.weight() > recentTarget - joining;
  }

  @Override
  void adopt(Entry entry, boolean proven) {
    (proven ? frequent : recent).add(entry);
  }

  @Override
  boolean isProven(Entry entry) {
    return frequent.holds(entry);
  }

  @Override
  long ghostLimit() {
    return ghostLimit;
  }

  @Override
  List<EntryQueue> residents() {
    return List.of(recent, frequent);
  }

  @Override
  void describe(Occupancy occupancy) {
    occupancy.ratios(recentRatio, ghostRatio);
    occupancy.queue("recent", recent.weight(), recentTarget);
    occupancy.queue("frequent", frequent.weight(), capacity() - recentTarget);
    occupancy.queue("ghost", ghosts.weight(), ghostLimit);
  }

  @Override
  String queueNameOf(Entry entry) {
    return recent.holds(entry) ? "recent" : "frequent";
  }
}
