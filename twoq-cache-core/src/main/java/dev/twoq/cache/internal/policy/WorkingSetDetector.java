package dev.twoq.cache.internal.policy;

/**
 * Notices that one working set after another takes the whole cache. New keys are then best kept
 * from their first use, as LRU does.
 *
 * <p>That begins after a long run of misses which are nearly all second uses that LRU would have
 * served. It ends once the new keys mostly leave unused, as those of a scan do.
 */
final class WorkingSetDetector {
  /** A long run has a quarter as many misses as there are entries, and at least eight. */
  private static final int RUN_DIVISOR = 4;

  private static final int MIN_RUN = 8;

  /** What any other miss takes off a run. */
  private static final int INTERRUPTION = 8;

  private int evidence;
  private boolean changing;

  boolean isChanging() {
    return changing;
  }

  void missed(boolean earlySecondUse, int entries) {
    if (!changing) {
      evidence = earlySecondUse ? evidence + 1 : Math.max(0, evidence - INTERRUPTION);
      changing = evidence > longRun(entries);
    }
  }

  /** Hears of an entry that has left recent, and whether it had been used there. */
  void leftRecent(boolean used, int entries) {
    if (changing) {
      evidence = used ? Math.min(longRun(entries), evidence + 1) : evidence - 1;
      changing = evidence > 0;
    }
  }

  private static int longRun(int entries) {
    return Math.max(MIN_RUN, entries / RUN_DIVISOR);
  }
}
