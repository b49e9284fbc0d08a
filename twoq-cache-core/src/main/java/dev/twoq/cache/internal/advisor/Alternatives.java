package dev.twoq.cache.internal.advisor;

import dev.twoq.cache.EvictionPolicy;
import dev.twoq.cache.Tuning;
import dev.twoq.cache.internal.policy.PolicySettings;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** The changes that the advisor simulates. */
final class Alternatives {
  private static final double[] SIZE_FACTORS = {0.25, 0.5, 1, 2, 4};
  private static final double[][] RECENT_AND_GHOST_RATIOS = {
    {0.05, 0.5}, {0.5, 0.5}, {0.25, 0.1}, {0.25, 1}
  };
  private static final List<EvictionPolicy> POLICIES =
      List.of(
          EvictionPolicy.TWO_Q,
          EvictionPolicy.ADAPTIVE,
          EvictionPolicy.LRU,
          EvictionPolicy.W_TINYLFU);

  private Alternatives() {}

  static List<Tuning> sizes(PolicySettings now) {
    return Arrays.stream(SIZE_FACTORS)
        .mapToLong(
            factor -> factor == 1 ? now.capacity() : Math.max(1, (long) (now.capacity() * factor)))
        .distinct()
        .mapToObj(Tuning.keep()::withSize)
        .toList();
  }

  static List<Tuning> ratios() {
    return Arrays.stream(RECENT_AND_GHOST_RATIOS)
        .map(
            pair ->
                Tuning.keep()
                    .withPolicy(EvictionPolicy.TWO_Q)
                    .withRecentRatio(pair[0])
                    .withGhostRatio(pair[1]))
        .toList();
  }

  static List<Tuning> policies() {
    return POLICIES.stream().map(Tuning.keep()::withPolicy).toList();
  }

  /** Returns the settings that the changes lead to, each once. */
  static List<PolicySettings> all(PolicySettings now) {
    return Stream.of(sizes(now), ratios(), policies())
        .flatMap(List::stream)
        .map(now::with)
        .distinct()
        .toList();
  }
}
