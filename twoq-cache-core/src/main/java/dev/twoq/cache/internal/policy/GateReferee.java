package dev.twoq.cache.internal.policy;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;

/**
 * Checks the adaptive policy's gate against what happens next.
 *
 * <p>The gate assumes that a key which came back quickly will do so again. A sweep that runs
 * forward and back, or a reshuffled pass over the same keys, makes the opposite true. So the
 * referee follows a few duels between a candidate that the gate would admit and its victim, and
 * scores which of the two is used first. While the victims lead, the gate is closed; the duels go
 * on, so that it can reopen.
 */
final class GateReferee {
  private static final int DUELS = 32;
  private static final int MAX_LEAD = 64;

  /** A gate wrongly open loses hits; one wrongly closed only postpones them. */
  private static final int VICTIM_POINTS = 2;

  /**
   * The least time between two duels, which keeps them from all sampling one moment of a pattern.
   */
  private static final int SPACING = 2;

  private static final int PATIENCE = 2 * MissClock.TURNOVER;

  private final MissClock clock;

  // For each duel, the entry that stayed and the hash of the key that did not.
  private final @Nullable Entry[] stayer = new Entry[DUELS];
  private final int[] leaver = new int[DUELS];
  private final char[] stayerStamp = new char[DUELS];
  private final char[] started = new char[DUELS];
  private final boolean[] admitted = new boolean[DUELS];

  private int candidatesLead = VICTIM_POINTS + 1;
  private char lastStarted;

  /**
   * Counts the stayers by a few bits of their hash, which spares most evictions the search for
   * theirs.
   */
  private final byte[] stayersByHash = new byte[256];

  GateReferee(MissClock clock) {
    this.clock = clock;
  }

  boolean isGateOpen() {
    return candidatesLead > 0;
  }

  /** Tells whether the candidate may replace the victim, and may start a duel of the two. */
  boolean allows(Entry candidate, Entry victim) {
    // A hand that ran out of steps may offer a victim that is still in use.
    boolean open = isGateOpen() && !victim.wasHit();
    int hash = open ? victim.hash : candidate.hash;
    int duel = slot(hash);
    if (stayer[duel] != null && clock.age(started[duel]) > PATIENCE) {
      settle(duel, false);
    }
    if (stayer[duel] == null && clock.age(lastStarted) >= SPACING) {
      lastStarted = clock.now();
      Entry stays = open ? candidate : victim;
      stayer[duel] = stays;
      stayersByHash[stays.hash >>> 24]++;
      stayerStamp[duel] = open ? clock.now() : victim.stamp;
      leaver[duel] = hash;
      started[duel] = clock.now();
      admitted[duel] = open;
    }
    return open;
  }

  /** Hears that a ghost has come back. */
  void returned(int hash) {
    int duel = slot(hash);
    if (stayer[duel] != null && leaver[duel] == hash) {
      settle(duel, true);
    }
  }

  /** Ends the duels of an entry that has left, which also lets go of its key. */
  void released(Entry entry) {
    for (int duel = 0; duel < DUELS && stayersByHash[entry.hash >>> 24] > 0; duel++) {
      if (stayer[duel] == entry) {
        settle(duel, false);
      }
    }
  }

  /** When neither key was used, the point goes to the candidate, so that an idle gate reopens. */
  private void settle(int duel, boolean leaverReturned) {
    Entry entry = requireNonNull(stayer[duel]);
    boolean stayerUsed = entry.wasHit() || entry.stamp != stayerStamp[duel];
    boolean victimWon = admitted[duel] ? leaverReturned && !stayerUsed : stayerUsed;
    candidatesLead =
        Math.max(-MAX_LEAD, Math.min(MAX_LEAD, candidatesLead + (victimWon ? -VICTIM_POINTS : 1)));
    stayer[duel] = null;
    stayersByHash[entry.hash >>> 24]--;
  }

  private static int slot(int hash) {
    return Hashes.index(Hashes.mix(hash), DUELS);
  }
}
