package dev.twoq.benchmarks.trace;

import java.util.Arrays;
import java.util.SplittableRandom;

/** Draws ranks from a Zipf distribution. */
public final class Zipf {
  private Zipf() {}

  /** Returns ranks from 0 to {@code keys - 1}, rank r with a weight of 1 / (r + 1)^skew. */
  public static int[] sample(int count, int keys, double skew, long seed) {
    double[] cumulative = new double[keys];
    double total = 0;
    for (int rank = 0; rank < keys; rank++) {
      total += Math.pow(rank + 1, -skew);
      cumulative[rank] = total;
    }
    return new SplittableRandom(seed)
        .doubles(count, 0, total)
        .mapToInt(
            point -> {
              int found = Arrays.binarySearch(cumulative, point);
              return found < 0 ? -found - 1 : found;
            })
        .toArray();
  }
}
