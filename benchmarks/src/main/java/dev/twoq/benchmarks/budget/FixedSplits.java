package dev.twoq.benchmarks.budget;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.twoq.cache.EvictionPolicy;
import dev.twoq.cache.TwoQCache;
import java.util.Arrays;
import java.util.List;
import java.util.function.LongPredicate;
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
                        .mapToObj(step -> ours(part, policy, mix.bytes() * step / steps))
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

  static double even(Mix mix, EvictionPolicy policy) {
    return mix.parts().stream()
        .mapToDouble(part -> ours(part, policy, mix.bytes() / mix.parts().size()).loadTime(part))
        .sum();
  }

  /** Caffeine is randomised, so it gets the median of three runs. */
  static double caffeineEven(Mix mix) {
    double[] runs = new double[3];
    Arrays.setAll(
        runs,
        run ->
            mix.parts().stream()
                .mapToDouble(
                    part -> caffeine(part, mix.bytes() / mix.parts().size()).loadTime(part))
                .sum());
    Arrays.sort(runs);
    return runs[1];
  }

  private static Misses caffeine(Mix.Part part, long bytes) {
    Cache<Long, Boolean> cache =
        Caffeine.newBuilder().maximumSize(entries(part, bytes)).executor(Runnable::run).build();
    return replay(
        part,
        key -> {
          boolean hit = cache.getIfPresent(key) != null;
          if (!hit) {
            cache.put(key, true);
          }
          return hit;
        });
  }

  private static Misses ours(Mix.Part part, EvictionPolicy policy, long bytes) {
    if (entries(part, bytes) == 0) {
      return replay(part, key -> false);
    }
    TwoQCache<Long, Boolean> cache =
        TwoQCache.<Long, Boolean>builder().policy(policy).size(entries(part, bytes)).build();
    return replay(
        part,
        key -> {
          boolean hit = cache.get(key) != null;
          if (!hit) {
            cache.put(key, true);
          }
          return hit;
        });
  }

  private static long entries(Mix.Part part, long bytes) {
    return bytes / (part.valueBytes() + Mix.ENTRY_BYTES);
  }

  private static Misses replay(Mix.Part part, LongPredicate hits) {
    int[] keys = part.keys();
    long[] halves = new long[2];
    for (int i = 0; i < keys.length; i++) {
      halves[i < keys.length / 2 ? 0 : 1] += hits.test(keys[i]) ? 0 : 1;
    }
    return new Misses(halves[0], halves[1]);
  }
}
