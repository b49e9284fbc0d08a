package dev.twoq.cache.internal.policy;

/**
 * Notices keys that come back in the reverse of the order in which they were last used, as in a
 * scan that turns round. The sooner such a key is back, the longer it will be away next time.
 *
 * <p>It follows the last uses of the returning ghosts. Those of a scan lie close together, so
 * ghosts of other traffic in between are passed over.
 */
final class ReverseScanDetector {
  /** Last uses are close if they are at most this many ticks apart. */
  private static final int CLOSE = 8;

  /** After so many ghosts in a row that are not close, the scan is lost. */
  private static final int STRAYS = 3;

  /** The steps back in time that make a reverse scan. One step forward cancels that many. */
  private static final int STEPS = 4;

  private char lastUse;
  private int strays;
  private int stepsBack;

  /** Takes the time of a returning ghost's last use, and the number of entries in the cache. */
  void returned(char used, int entries) {
    int step = (short) (used - lastUse);
    if (Math.abs(step) <= Math.max(CLOSE, 2 * MissClock.TURNOVER / Math.max(1, entries))) {
      follow(used, step < 0 ? 1 : step > 0 ? -STEPS : 0);
    } else if (++strays > STRAYS) {
      follow(used, -1);
    }
  }

  private void follow(char used, int change) {
    lastUse = used;
    strays = 0;
    stepsBack = Math.max(0, Math.min(2 * STEPS, stepsBack + change));
  }

  boolean isReversing() {
    return stepsBack >= STEPS;
  }
}
