package dev.twoq.cache.internal.budget;

/**
 * A member's look-ups of late, and how fast its past is to be forgotten. That is faster once it has
 * fallen quiet, so that others get its memory; but not during a short pause, or one like those from
 * which it has come back before.
 */
final class Activity {
  /** A cache is quiet while it has less than this part of its former look-ups. */
  private static final double QUIET = 0.25;

  /** It must have been so for at least this many of those. */
  private static final int OVERDUE = 32;

  private static final int FADING_WHEN_QUIET = 72;

  /** That goes on until the present traffic is this part of what it remembers. */
  private static final double RECOVERED = 0.95;

  /** A pause has to be so many times as long as an earlier one. */
  private static final double PATIENCE = 3;

  /** By then the usual fading has done the work. */
  private static final double MOST_PATIENCE = 1.5;

  /** Any pause may last this long, which is over three writes for each entry in the budget. */
  private static final double LEAST_PATIENCE = 0.2;

  private double lookups;
  private double lookupsOverdue;

  // In units of the time in which the past fades to 1/e.
  private double pause;
  private double patience;

  /**
   * Ends a round, and returns the weight that this member's earlier traffic keeps.
   *
   * @param kept what that is as a rule
   */
  double endRound(long newLookups, double kept) {
    double expected = lookups * (1 - fading(kept));
    patience *= kept;
    if ((double) newLookups > expected * (hasFallenQuiet() ? RECOVERED : QUIET)) {
      patience = Math.max(patience, Math.min(MOST_PATIENCE, PATIENCE * pause));
      pause = 0;
      lookupsOverdue = 0;
    } else {
      pause -= Math.log(kept);
      lookupsOverdue += expected;
    }
    double fading = fading(kept);
    lookups = lookups * fading + (double) newLookups;
    return fading;
  }

  boolean hasFallenQuiet() {
    return lookupsOverdue > OVERDUE && pause > Math.max(LEAST_PATIENCE, patience);
  }

  double lookups() {
    return lookups;
  }

  private double fading(double kept) {
    return hasFallenQuiet() ? Math.pow(kept, FADING_WHEN_QUIET) : kept;
  }
}
