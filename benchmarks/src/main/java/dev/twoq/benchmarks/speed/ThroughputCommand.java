package dev.twoq.benchmarks.speed;

import dev.twoq.benchmarks.Count;
import dev.twoq.benchmarks.caches.Subjects;
import dev.twoq.cache.EvictionPolicy;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Throughput beside the peers. */
@Command(
    name = "throughput",
    description =
        "Runs the JMH benchmarks beside Caffeine, cache2k, Ehcache and a bare ConcurrentHashMap.")
public final class ThroughputCommand implements Callable<Integer> {
  enum Suite {
    READ,
    MIXED,
    CHURN,
    TTL,
    SPRING,
    POLICIES,
    ADVISOR,
    BUDGET
  }

  /**
   * On one thread, long enough for the advisor to use up its reserve and settle at its steady share
   * of work.
   */
  private static final int ADVISOR_WARMUP = 14;

  /** Writes are much more code than hits, and the compiler has to share the cores with them. */
  private static final int WRITES_WARMUP = 3;

  @Mixin Jmh jmh = new Jmh();

  @Option(
      names = "--suites",
      split = ",",
      description = "Any of ${COMPLETION-CANDIDATES}. Default: all.")
  List<Suite> suites = List.of(Suite.values());

  @Option(
      names = "--threads",
      converter = Count.FromOne.class,
      split = ",",
      description = "Default: 1,2,8.")
  List<Integer> threads = List.of(1, 2, 8);

  @Option(
      names = "--caches",
      split = ",",
      description =
          "The first is the baseline. The suites policies, advisor and budget have their own. Default: caffeine,adaptive,2q,cache2k,ehcache,map.")
  List<String> caches = List.of(Subjects.CAFFEINE, "adaptive", "2q", "cache2k", "ehcache", "map");

  @Override
  public Integer call() throws IOException {
    for (Suite suite : suites) {
      for (int count : threads) {
        run(suite, count);
      }
    }
    System.out.println(jmh.table());
    return 0;
  }

  private void run(Suite suite, int count) throws IOException {
    switch (suite) {
      case READ -> jmh.compare("read", count, caches, 0);
      case MIXED -> jmh.compare("mixed", count, caches, 0);
      // A map that never evicts would soon stop missing.
      case CHURN -> jmh.compare("churn", count, without("map"), WRITES_WARMUP);
      case TTL -> jmh.compare("readWithTtl", count, without("map"), 0);
      case SPRING -> jmh.compare("springCache", count, without("cache2k", "ehcache"), 0);
      case POLICIES ->
          jmh.compare(
              "read",
              count,
              Stream.concat(
                      Stream.of(Subjects.CAFFEINE),
                      Arrays.stream(EvictionPolicy.values()).map(EvictionPolicy::id))
                  .toList(),
              0);
      case BUDGET -> {
        for (String policy : List.of("adaptive", "2q")) {
          List<String> both = List.of(policy, policy + Subjects.WITH_BUDGET);
          jmh.compareClosely("read", count, both, 0);
          jmh.compare("missWithRecord", count, both, WRITES_WARMUP);
        }
      }
      case ADVISOR -> {
        for (String policy : List.of("adaptive", "2q")) {
          jmh.compareClosely(
              "read", count, List.of(policy, policy + "+advisor"), count == 1 ? ADVISOR_WARMUP : 3);
        }
      }
    }
  }

  private List<String> without(String... names) {
    return caches.stream().filter(cache -> !List.of(names).contains(cache)).toList();
  }
}
