package dev.twoq.spring.internal.verify;

import dev.twoq.cache.CacheStats;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What another {@code ttl} would give. It takes all keys to be alike, and is rough where a few are
 * much hotter than the rest.
 *
 * <p>A shorter life is read from the verified hits: an entry would get only the hits that it now
 * gets up to that age. A longer life is extrapolated. It assumes that the source changes at a
 * steady rate, and that only the misses which follow an expiry become rarer.
 */
public record TtlEstimate(Duration ttl, double hitRatio, double staleRatio) {
  private static final int LEAST_SAMPLES = 30;

  /**
   * Returns nothing until there are enough samples. Without a ttl, it tries lives below the
   * greatest age seen.
   */
  public static List<TtlEstimate> of(
      Staleness staleness, @Nullable Duration ttl, CacheStats stats) {
    Duration oldest =
        IntStream.range(0, Staleness.AGES.size())
            .filter(band -> staleness.inBand(band).verified() > 0)
            .mapToObj(Staleness.AGES::get)
            .reduce(Duration.ZERO, (a, b) -> b);
    Duration present = ttl != null ? ttl : oldest;
    Staleness.Share all = upTo(staleness, present, present);
    if (all.verified() < LEAST_SAMPLES || stats.misses() == 0) {
      return List.of();
    }
    List<TtlEstimate> estimates = new ArrayList<>();
    for (int divisor : List.of(4, 2)) {
      Staleness.Share young = upTo(staleness, present.dividedBy(divisor), present);
      double hits = stats.hits() * young.verified() / all.verified();
      estimates.add(
          new TtlEstimate(
              present.dividedBy(divisor), hits / (hits + stats.misses()), young.ratio()));
    }
    if (ttl != null) {
      double lookUps = (double) (stats.hits() + stats.misses());
      double afterExpiry = (double) Math.min(stats.expirations(), stats.misses());
      for (int factor : List.of(1, 2, 4)) {
        double misses =
            stats.misses() - afterExpiry + afterExpiry / (1 + (factor - 1) * stats.hitRatio());
        estimates.add(
            new TtlEstimate(
                ttl.multipliedBy(factor),
                1 - misses / lookUps,
                staleRatioAt(factor * changesPerLife(all.ratio()))));
      }
    }
    return estimates;
  }

  /**
   * Returns the hits up to an age. Those of a band are taken to be spread evenly over its ages,
   * none of which is above the present ttl.
   */
  private static Staleness.Share upTo(Staleness staleness, Duration age, Duration present) {
    Staleness.Share sum = new Staleness.Share(0, 0);
    double from = 0;
    for (int band = 0; band < Staleness.AGES.size() && from < seconds(age); band++) {
      double to = Math.min(seconds(Staleness.AGES.get(band)), seconds(present));
      double part = Math.min(1, (seconds(age) - from) / (to - from));
      Staleness.Share own = staleness.inBand(band);
      // Staleness grows with age, so the younger part of a band has less than its share.
      sum =
          sum.plus(
              new Staleness.Share(
                  own.stale() * (2 * from + part * (to - from)) / (from + to), own.verified()),
              part);
      from = to;
    }
    return sum;
  }

  private static double seconds(Duration duration) {
    return duration.getSeconds() + duration.getNano() / 1e9;
  }

  /**
   * Returns the share of an entry's life that follows the first change, given the mean number of
   * changes in a life.
   */
  private static double staleRatioAt(double changes) {
    return changes < 1e-9 ? 0 : 1 + Math.expm1(-changes) / changes;
  }

  /** Inverts {@link #staleRatioAt}. */
  private static double changesPerLife(double staleRatio) {
    double low = 0;
    double high = 1000;
    for (int i = 0; i < 60; i++) {
      double middle = (low + high) / 2;
      if (staleRatioAt(middle) < staleRatio) {
        low = middle;
      } else {
        high = middle;
      }
    }
    return low;
  }
}
