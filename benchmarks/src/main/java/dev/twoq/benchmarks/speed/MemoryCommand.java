package dev.twoq.benchmarks.speed;

import dev.twoq.benchmarks.Footprint;
import dev.twoq.benchmarks.Table;
import dev.twoq.benchmarks.caches.Subject;
import dev.twoq.benchmarks.caches.Subjects;
import dev.twoq.benchmarks.trace.Zipf;
import dev.twoq.cache.EvictionPolicy;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;

/** Measures footprints with JOL. */
@Command(
    name = "memory",
    description =
        "Measures the bytes for each entry after churn, and the advisor's bytes for each cache.")
public final class MemoryCommand implements Callable<Integer> {
  private static final int ENTRIES = 100_000;

  @Override
  public Integer call() {
    int[] churn = Zipf.sample(1_500_000, 4_000_000, 0.8, 1);
    Table table = new Table(List.of("cache", "bytes for each entry", "ratio", "with a TTL"));
    double baseline = Double.NaN;
    for (String cache :
        Stream.concat(
                Stream.of(Subjects.CAFFEINE),
                Arrays.stream(EvictionPolicy.values()).map(EvictionPolicy::id))
            .toList()) {
      double bytes = bytesForEach(cache, null, churn);
      baseline = Double.isNaN(baseline) ? bytes : baseline;
      table.add(
          cache,
          Table.decimal(bytes, 1),
          Table.decimal(bytes / baseline, 2),
          Table.decimal(bytesForEach(cache, Duration.ofHours(1), churn), 1));
    }
    System.out.println(table);
    Table advisor = new Table(List.of("cache", "entries", "advisor's bytes", "with a TTL"));
    for (String policy : List.of("2q", "adaptive", "lru-k")) {
      for (int size : new int[] {1_000, 100_000}) {
        Function<@Nullable Duration, Long> extra =
            ttl ->
                bytesAfter(Subjects.concurrent(policy + "+advisor", size, ttl), churn)
                    - bytesAfter(Subjects.concurrent(policy, size, ttl), churn);
        advisor.add(policy, size, extra.apply(null), extra.apply(Duration.ofHours(1)));
      }
    }
    System.out.println(advisor);
    return 0;
  }

  /** All entries share one value. Resident keys are subtracted; those that ghosts keep are not. */
  private static double bytesForEach(String cache, @Nullable Duration ttl, int[] churn) {
    return (double) bytesAfter(Subjects.exact(cache, ENTRIES, ttl), churn) / ENTRIES
        - (double) Footprint.of(Keys.of(0));
  }

  private static long bytesAfter(Subject subject, int[] ranks) {
    Arrays.stream(ranks).forEach(rank -> subject.access(Keys.of(rank)));
    return Footprint.of(subject);
  }
}
