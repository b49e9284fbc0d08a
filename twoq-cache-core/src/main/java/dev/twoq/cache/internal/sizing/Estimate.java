package dev.twoq.cache.internal.sizing;

/**
 * What one {@link Walk} has found.
 *
 * @param reached the objects that it met
 * @param objects about how many a walk of everything would meet
 * @param complete whether it ended before its limit
 * @param sampled whether any element stood for others
 * @param entangled whether some object is shared by only a few elements of a sample. Those left out
 *     may then be among the ones reached, or share with them, and the bytes mean little
 * @param error the standard error of the bytes, from how much the sampled elements differ
 */
record Estimate(
    long bytes,
    int reached,
    double objects,
    boolean complete,
    boolean sampled,
    boolean entangled,
    double error) {
  private static final double TOLERATED_ERROR = 0.03;

  boolean isTrusted() {
    return complete && !entangled && error <= TOLERATED_ERROR * (double) bytes;
  }
}
