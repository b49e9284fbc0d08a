package dev.twoq.cache.internal.policy;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * 2Q that tunes itself. Recent is a FIFO and frequent a CLOCK, so a hit only marks its entry.
 *
 * <ul>
 *   <li>Hits just after insertion are one burst, not reuse, and are ignored.
 *   <li>An entry that was hit in recent is promoted as it leaves; the others become ghosts.
 *   <li>In frequent, a lap with a hit earns one credit and a lap without spends one. An entry with
 *       neither hit nor credit is the victim.
 *   <li>A returning ghost passes the gate into frequent only if it came back sooner than the victim
 *       has been idle. That holds on to part of a loop larger than the cache.
 *   <li>A ghost that only just missed its queue moves recent's target in that queue's favour.
 *   <li>While the {@link GateReferee} finds that victims return before those that displace them,
 *       frequent is left alone.
 * </ul>
 */
final class AdaptivePolicy extends Policy {
  private static final double MIN_TARGET = 0.01;
  private static final double MAX_TARGET = 0.9;
  private static final double TARGET_STEP = 2;

  /**
   * What each eviction from recent takes off its target, so that it recovers from a recency phase.
   */
  private static final double TARGET_DECAY = 0.005;

  /** The burst is the newer half of recent, up to this share of the cache. */
  private static final double MAX_BURST = 0.05;

  private static final int MAX_CREDIT = 5;

  /** A stamp can be a lap late, so a ghost must beat the victim's by this factor. */
  private static final double GATE_MARGIN = 1.5;

  /** An entry idle for this long belongs to a dead working set, and any newcomer may replace it. */
  private static final int DEAD = 16 * MissClock.TURNOVER;

  /** The most entries that one search for a victim moves, however many have been hit. */
  static final int MAX_STEPS = 64;

  private final EntryQueue burst = newQueue();
  private final EntryQueue recent = newQueue();
  private final EntryQueue frequent = newQueue();
  private final MissClock clock = new MissClock();
  private final GateReferee referee = new GateReferee(clock);
  private final Fingerprints history = new Fingerprints();

  private double startRatio = Double.NaN;
  private double ghostRatio;
  private long configuredCapacity;
  private double target;

  AdaptivePolicy(PolicyHost host, PolicySettings settings) {
    super(host, settings);
  }

  @Override
  void configure(PolicySettings settings) {
    double start = settings.option("recentRatio", MIN_TARGET);
    setTarget((start == startRatio ? target / configuredCapacity : start) * capacity());
    startRatio = start;
    configuredCapacity = capacity();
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
    int lastUse = history.take(entry.hash);
    boolean toFrequent = lastUse != Fingerprints.UNKNOWN && readmits(entry, (char) lastUse);
    while (lacksRoomFor(entry.weight())) {
      evictFor(toFrequent ? 0 : entry.weight());
    }
    entry.stamp = clock.now();
    (toFrequent ? frequent : burst).add(entry);
    rebalance();
  }

  /** Learns from a returning ghost, and tells whether it goes straight to frequent. */
  private boolean readmits(Entry entry, char lastUse) {
    host.ghostHit();
    referee.returned(entry.hash);
    if (history.justLeftFrequent(entry.hash)) {
      setTarget(target - TARGET_STEP * entry.weight());
    } else if (history.justLeftRecent(entry.hash) && referee.isGateOpen()) {
      setTarget(target + TARGET_STEP * entry.weight());
    }
    if (!lacksRoomFor(entry.weight()) || frequent.isEmpty()) {
      return true;
    }
    Entry victim = nextVictim();
    return clock.age(lastUse) * GATE_MARGIN < clock.age(victim.stamp)
        && referee.allows(entry, victim);
  }

  /** Ends the oldest bursts, and lets frequent fill its spare room from recent's overflow. */
  private void rebalance() {
    long burstLimit = (long) Math.min(target / 2, MAX_BURST * capacity());
    for (int step = 0; step < MAX_STEPS && burst.weight() > burstLimit; step++) {
      Entry entry = burst.oldest();
      entry.clearUse();
      burst.moveTo(recent, entry);
    }
    for (int step = 0;
        step < MAX_STEPS && recentWeight() > (long) target && !recent.isEmpty();
        step++) {
      if (recent.oldest().weight() > capacity() - (long) target - frequent.weight()) {
        break;
      }
      recent.moveTo(frequent, recent.oldest());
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
            || (step < MAX_STEPS && recentWeight() > 0 && recentWeight() > (long) target - joining);
        step++) {
      Entry oldest = recent.isEmpty() ? burst.oldest() : recent.oldest();
      if (oldest.wasHit() && recent.holds(oldest)) {
        promote(oldest);
      } else if (!frequent.isEmpty()
          && clock.age(frequent.oldest().stamp) > DEAD
          && isDead(nextVictim())) {
        promote(oldest);
        break;
      } else {
        setTarget(target - TARGET_DECAY * oldest.weight());
        history.add(oldest, false, count());
        evict(oldest);
        return;
      }
    }
    Entry victim = nextVictim();
    history.add(victim, true, count());
    evict(victim);
  }

  private void promote(Entry entry) {
    entry.clearUse();
    entry.stamp = clock.now();
    queueOf(entry).moveTo(frequent, entry);
    host.promoted();
  }

  /** Turns the CLOCK's hand to the next victim, or as far as it may go, and returns that entry. */
  private Entry nextVictim() {
    for (int step = 0; step < MAX_STEPS; step++) {
      Entry entry = frequent.oldest();
      if (entry.wasHit()) {
        entry.setCredit(Math.min(MAX_CREDIT, entry.credit() + 1));
        entry.stamp = clock.now();
      } else if (entry.credit() > 0) {
        entry.setCredit(entry.credit() - 1);
      } else {
        break;
      }
      frequent.makeNewest(entry);
    }
    return frequent.oldest();
  }

  private boolean isDead(Entry entry) {
    return !entry.wasHit() && clock.age(entry.stamp) > DEAD;
  }

  private void setTarget(double wanted) {
    target =
        Math.max(Math.max(1, MIN_TARGET * capacity()), Math.min(MAX_TARGET * capacity(), wanted));
  }

  private long recentWeight() {
    return burst.weight() + recent.weight();
  }

  @Override
  void released(Entry entry) {
    referee.released(entry);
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
    long recentTarget = (long) target;
    long ghostTarget = settings().share(ghostRatio);
    occupancy.ratios((double) recentTarget / capacity(), ghostRatio);
    occupancy.queue("recent", recentWeight(), recentTarget);
    occupancy.queue("frequent", frequent.weight(), capacity() - recentTarget);
    occupancy.queue("ghost", Math.round(history.fill() * ghostTarget), ghostTarget);
  }
}
