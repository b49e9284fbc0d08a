package dev.twoq.benchmarks.budget;

import dev.twoq.benchmarks.caches.Subject;
import dev.twoq.benchmarks.caches.Subjects;
import dev.twoq.cache.EvictionPolicy;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** The total load time of a mix when each cache keeps one size throughout. */
final class FixedSplits {
  /** The misses in each half of a trace. */
  record Misses(long early, long late) {
    double loadTime(Mix.Part part) {
      return (double) (early * part.earlyCost() + late * part.lateCost());
    }
  }

  private final int steps;

  /** For each part, at each number of steps of the budget. */
  private final List<List<Misses>> misses;

  /** Replays each part at each size. */
  FixedSplits(Mix mix, EvictionPolicy policy, int steps) {
    this.steps = steps;
    misses =
        mix.parts().stream()
            .map(
                part ->
                    IntStream.rangeClosed(0, steps)
                        .parallel()
                        .mapToObj(step -> replay(policy.id(), part, mix.bytes() * step / steps))
                        .toList())
            .toList();
  }

  /** Returns the least of any split, for this mix or one that differs only in its costs. */
  double best(Mix mix) {
    double[] least = new double[steps + 1];
    for (int i = 0; i < mix.parts().size(); i++) {
      for (int used = steps; used >= 0; used--) {
        double best = Double.POSITIVE_INFINITY;
        for (int own = 0; own <= used; own++) {
          best =
              Math.min(
                  best, least[used - own] + misses.get(i).get(own).loadTime(mix.parts().get(i)));
        }
        least[used] = best;
      }
    }
    return least[steps];
  }

  /** Takes a cache's name as {@link Subjects} does. */
  static double even(Mix mix, String cache) {
    return mix.parts().stream()
        .mapToDouble(part -> replay(cache, part, mix.bytes() / mix.parts().size()).loadTime(part))
        .sum();
  }

  /** Caffeine is randomised, so it gets the median of three runs. */
  static double caffeineEven(Mix mix) {
    double[] runs = new double[3];
    Arrays.setAll(runs, run -> even(mix, Subjects.CAFFEINE));
    Arrays.sort(runs);
    return runs[1];
  }

  private static Misses replay(String cache, Mix.Part part, long bytes) {
    int[] keys = part.keys();
    int half = keys.length / 2;
    int entries = Math.toIntExact(bytes / (part.valueBytes() + Mix.ENTRY_BYTES));
    if (entries == 0) {
      return new Misses(half, keys.length - half);
    }
    long[] halves = new long[2];
    try (Subject subject = Subjects.exact(cache, entries)) {
      for (int i = 0; i < keys.length; i++) {
        halves[i < half ? 0 : 1] += subject.access((long) keys[i]) ? 0 : 1;
      }
    }
    return new Misses(halves[0], halves[1]);
  }
}
