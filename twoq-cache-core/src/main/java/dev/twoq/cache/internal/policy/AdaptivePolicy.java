package dev.twoq.cache.internal.policy;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * 2Q that tunes itself. Its queues are CLOCKs, so a hit only marks its entry.
 *
 * <ul>
 *   <li>Hits just after insertion are one burst, not reuse, and are ignored.
 *   <li>A key's uses are counted, also while it is a ghost. Each gives it half the count as credit.
 *   <li>At the end of a queue, an entry with a hit joins frequent, one with credit spends one and
 *       goes round again, and any other is the victim.
 *   <li>A returning ghost passes the gate into frequent only if it came back sooner than the victim
 *       has been idle. That holds on to part of a loop larger than the cache.
 *   <li>Returning ghosts move the {@link RecentTarget}.
 *   <li>The gate is closed during a {@linkplain ReverseScanDetector reverse scan}, and while the
 *       {@link GateReferee} finds that victims return before those that displace them.
 *   <li>While {@linkplain WorkingSetDetector whole working sets replace each other}, recent may
 *       take the whole cache.
 * </ul>
 */
final class AdaptivePolicy extends Policy {
  /** The burst is the newer half of recent, up to this share of the cache. */
  private static final double MAX_BURST = 0.03;

  /** A stamp can be a lap late, so a ghost must beat the victim's by this factor. */
  private static final double GATE_MARGIN = 1.3;

  /** At the gate, so many uses make a key's time away count half. */
  private static final int USES_TO_HALVE = 12;

  /** LRU would have kept a key that is back within this time. Ages err on the long side. */
  private static final double WITHIN_REACH = 1.05 * MissClock.TURNOVER;

  /** An entry idle for this long belongs to a dead working set, and any newcomer may replace it. */
  private static final int DEAD = 32 * MissClock.TURNOVER;

  /** The most entries that one search for a victim moves, however many have been hit. */
  static final int MAX_STEPS = 64;

  private final EntryQueue burst = newQueue();
  private final EntryQueue recent = newQueue();
  private final EntryQueue frequent = newQueue();
  private final MissClock clock = new MissClock();
  private final GateReferee referee = new GateReferee(clock);
  private final ReverseScanDetector scans = new ReverseScanDetector();
  private final WorkingSetDetector workingSets = new WorkingSetDetector();
  private final Fingerprints history = new Fingerprints();
  private final RecentTarget target = new RecentTarget();

  private double ghostRatio;

  AdaptivePolicy(PolicyHost host, PolicySettings settings) {
    super(host, settings);
  }

  @Override
  void configure(PolicySettings settings) {
    target.configure(settings.option("recentRatio", RecentTarget.DEFAULT_START), capacity());
    ghostRatio = settings.option("ghostRatio", 3);
    // With weights the capacity says little of the entries, and it may change all the time.
    history.limitTo(ghostRatio, weight() == count() ? capacity() : 0);
  }

  @Override
  void compact() {
    history.shrinkTo(count());
  }

  @Override
  boolean needsOrderedHits() {
    return false;
  }

  @Override
  long ownBytes(long nodes, int referenceBytes) {
    return (long) ((double) nodes * (Integer.BYTES * ghostRatio + 1));
  }

  @Override
  void hit(Entry entry) {
    entry.markHit();
  }

  @Override
  void admit(Entry entry, @Nullable Entry unusedGhost) {
    clock.tick(count());
    target.arriving(entry.weight());
    // Dates a hit soon after it has happened. The next search for a victim may be far off.
    if (lacksRoomFor(entry.weight()) && !frequent.isEmpty() && frequent.oldest().wasHit()) {
      renew(frequent.oldest());
      frequent.makeNewest(frequent.oldest());
    }
    int ghost = history.take(entry.hash);
    int away = Fingerprints.ageOf(ghost, clock);
    boolean toFrequent = ghost != Fingerprints.UNKNOWN && readmits(entry, ghost, away);
    workingSets.missed(
        ghost != Fingerprints.UNKNOWN && entry.uses() == 1 && away < WITHIN_REACH, count());
    while (lacksRoomFor(entry.weight())) {
      evictFor(toFrequent ? 0 : entry.weight());
    }
    entry.stamp = clock.now();
    (toFrequent ? frequent : burst).add(entry);
    rebalance();
  }

  /** Learns from a returning ghost, and tells whether it goes straight to frequent. */
  private boolean readmits(Entry entry, int ghost, int away) {
    host.ghostHit();
    entry.setUses(Fingerprints.usesOf(ghost) + 1);
    referee.returned(entry.hash);
    scans.returned((char) (clock.now() - away), count());
    if (history.justLeftFrequent(entry.hash)) {
      target.justMissedFrequent(entry.weight());
    } else if (history.justLeftRecent(entry.hash) && referee.isGateOpen() && !scans.isReversing()) {
      target.justMissedRecent(entry.weight());
    }
    if (!lacksRoomFor(entry.weight()) || frequent.isEmpty()) {
      return true;
    }
    if (scans.isReversing()) {
      // What recent holds at the next turn would push out entries that the scan has yet to reach.
      target.justMissedFrequent(entry.weight());
      return false;
    }
    Entry victim = nextVictim();
    if (GATE_MARGIN * away * (USES_TO_HALVE + victim.uses())
        >= clock.age(victim.stamp) * (USES_TO_HALVE + entry.uses())) {
      return false;
    }
    if (entry.uses() == 1
        && away < RecentTarget.MAX_SHARE * MissClock.TURNOVER
        && referee.isGateOpen()) {
      target.reusedEarly(entry.weight());
    }
    return referee.allows(entry, victim);
  }

  /** Ends the oldest bursts, and lets frequent fill its spare room from recent's overflow. */
  private void rebalance() {
    long burstLimit = Math.min(recentLimit() / 2, (long) (MAX_BURST * capacity()));
    for (int step = 0; step < MAX_STEPS && burst.weight() > burstLimit; step++) {
      Entry entry = burst.oldest();
      // While the cache fills, an entry may stay here for long, so its hits count.
      if (history.hasBegun()) {
        entry.clearMark();
      }
      burst.moveTo(recent, entry);
    }
    for (int step = 0;
        step < MAX_STEPS && recentWeight() > recentLimit() && !recent.isEmpty();
        step++) {
      Entry entry = recent.oldest();
      if (entry.weight() > capacity() - recentLimit() - frequent.weight()) {
        break;
      }
      if (!history.hasBegun()) {
        target.leftWhileFilling(entry.weight(), entry.wasHit());
      }
      if (entry.wasHit()) {
        promote(entry);
        // It must outlast the unused entries that fill the spare room behind it.
        entry.ensureCredit();
      } else {
        recent.moveTo(frequent, entry);
      }
    }
  }

  @Override
  void evictOne() {
    evictFor(0);
  }

  /** Evicts one entry, given the weight that is about to join recent. */
  private void evictFor(long joining) {
    for (int step = 0;
        frequent.isEmpty()
            || (step < MAX_STEPS && recentWeight() > Math.max(0, recentLimit() - joining));
        step++) {
      Entry oldest = recent.isEmpty() ? burst.oldest() : recent.oldest();
      if (oldest.wasHit() && recent.holds(oldest)) {
        workingSets.leftRecent(true, count());
        promote(oldest);
      } else if (oldest.hasCredit() && recent.holds(oldest) && step < MAX_STEPS) {
        oldest.spendCredit();
        recent.makeNewest(oldest);
      } else if (hasDeadVictim()) {
        promote(oldest);
        break;
      } else {
        workingSets.leftRecent(false, count());
        target.evictedFromRecent(oldest.weight());
        history.evicting(oldest.hash, false, count());
        evict(oldest);
        return;
      }
    }
    Entry victim = nextVictim();
    history.evicting(victim.hash, true, count());
    evict(victim);
  }

  private void promote(Entry entry) {
    renew(entry);
    queueOf(entry).moveTo(frequent, entry);
    host.promoted();
  }

  /** Counts the entry's hit, if it has one, and takes now for the time of its last use. */
  private void renew(Entry entry) {
    entry.setUses(entry.uses() + (entry.wasHit() ? 1 : 0));
    entry.stamp = clock.now();
  }

  /** Turns the CLOCK's hand to the next victim, or as far as it may go, and returns that entry. */
  private Entry nextVictim() {
    for (int step = 0; step < MAX_STEPS; step++) {
      Entry entry = frequent.oldest();
      if (entry.wasHit()) {
        renew(entry);
      } else if (entry.hasCredit()) {
        entry.spendCredit();
      } else {
        break;
      }
      frequent.makeNewest(entry);
    }
    return frequent.oldest();
  }

  /** The hand moves only if the entry under it may be dead. */
  private boolean hasDeadVictim() {
    if (frequent.isEmpty() || clock.age(frequent.oldest().stamp) <= DEAD) {
      return false;
    }
    Entry victim = nextVictim();
    return !victim.wasHit() && clock.age(victim.stamp) > DEAD;
  }

  private long recentLimit() {
    return workingSets.isChanging() ? capacity() : target.weight();
  }

  private long recentWeight() {
    return burst.weight() + recent.weight();
  }

  /** A key that expires or is removed leaves a ghost too, and so need not prove itself again. */
  @Override
  void released(Entry entry) {
    referee.released(entry);
    if (entry.wasHit()) {
      renew(entry);
    }
    history.add(entry);
  }

  @Override
  void adopt(Entry entry, boolean proven) {
    entry.stamp = clock.now();
    (proven ? frequent : recent).add(entry);
  }

  @Override
  boolean isProven(Entry entry) {
    return entry.wasHit() || frequent.holds(entry);
  }

  @Override
  List<EntryQueue> residents() {
    return List.of(burst, recent, frequent);
  }

  @Override
  void describe(Occupancy occupancy) {
    long recentTarget = recentLimit();
    long ghostTarget = settings().share(ghostRatio);
    occupancy.ratios((double) recentTarget / capacity(), ghostRatio);
    occupancy.queue("recent", recentWeight(), recentTarget);
    occupancy.queue("frequent", frequent.weight(), capacity() - recentTarget);
    occupancy.queue("ghost", Math.round(history.fill() * ghostTarget), ghostTarget);
  }

  @Override
  String queueNameOf(Entry entry) {
    return frequent.holds(entry) ? "frequent" : "recent";
  }
}
