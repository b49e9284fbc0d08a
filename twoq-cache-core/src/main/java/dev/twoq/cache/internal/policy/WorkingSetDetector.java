package dev.twoq.cache.internal.policy;

/**
 * Notices that one working set after another takes the whole cache. New keys are then best kept
 * from their first use, as LRU does.
 *
 * <p>A new working set shows as a long run of misses which are nearly all second uses that LRU
 * would have served. It takes several in a row, since a scan looks like the first pass of the next
 * one and would flush the cache. It ends once the new keys mostly leave unused.
 */
final class WorkingSetDetector {
  /** A long run has a quarter as many misses as there are entries, and at least eight. */
  private static final int RUN_DIVISOR = 4;

  private static final int MIN_RUN = 8;

  /** What any other miss takes off a run. */
  private static final int INTERRUPTION = 8;

  private static final int SETS_IN_A_ROW = 3;

  /** Sets are not in a row if they are more misses apart than this, for each entry. */
  private static final int MAX_GAP = 8;

  private int evidence;
  private long missesSinceRun;
  private int sets;
  private boolean changing;

  boolean isChanging() {
    return changing;
  }

  void missed(boolean earlySecondUse, int entries) {
    if (changing) {
      return;
    }
    if (!earlySecondUse) {
      evidence = Math.max(0, evidence - INTERRUPTION);
      missesSinceRun++;
    } else if (evidence < longRun(entries)) {
      evidence++;
    } else {
      // Without a first pass before it, this is the same set as before.
      if (missesSinceRun >= longRun(entries)) {
        sets = missesSinceRun > (long) MAX_GAP * entries ? 1 : sets + 1;
      }
      missesSinceRun = 0;
      changing = sets >= SETS_IN_A_ROW;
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
