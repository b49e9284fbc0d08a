package dev.twoq.cache.internal.policy;

/**
 * Johnson and Shasha's full 2Q. Recent (their A1in) is a FIFO in which a hit changes nothing, its
 * victims become ghosts (A1out), and only a returning ghost enters frequent (Am).
 */
final class FullTwoQPolicy extends TwoQPolicy {
  FullTwoQPolicy(PolicyHost host, PolicySettings settings) {
    super(host, settings);
  }

  @Override
  void hit(Entry entry) {
    if (frequent.holds(entry)) {
      frequent.makeNewest(entry);
    }
  }

  @Override
  boolean recentGivesVictim(long joining) {
    return super.recentGivesVictim(0);
  }

  @Override
  void leaveRecent(Entry entry) {
    evictToGhost(entry);
  }
}
