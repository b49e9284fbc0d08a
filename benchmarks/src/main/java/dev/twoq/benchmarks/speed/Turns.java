package dev.twoq.benchmarks.speed;

import java.util.Arrays;
import java.util.List;

/**
 * Times calls that take microseconds or more, in turns, so that a machine whose speed drifts treats
 * them alike.
 */
final class Turns {
  private Turns() {}

  /** A call, and what comes before each one and is not timed. */
  record Trial(Runnable prepare, Runnable call) {}

  /** Returns the median microseconds of each, after as many rounds again to warm up. */
  static double[] medians(int rounds, List<Trial> trials) {
    long[][] nanos = new long[trials.size()][rounds];
    for (int round = 0; round < 2 * rounds; round++) {
      for (int i = 0; i < trials.size(); i++) {
        trials.get(i).prepare.run();
        long start = System.nanoTime();
        trials.get(i).call.run();
        nanos[i][round % rounds] = System.nanoTime() - start;
      }
    }
    return Arrays.stream(nanos)
        .mapToDouble(own -> Arrays.stream(own).sorted().toArray()[rounds / 2] / 1000.0)
        .toArray();
  }
}
