package dev.twoq.benchmarks.speed;

import static java.util.Objects.requireNonNull;

import dev.twoq.benchmarks.Table;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.profile.GCProfiler;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;
import org.openjdk.jmh.util.ListStatistics;
import picocli.CommandLine.Option;

/** Runs JMH, and tabulates each result as a ratio to the first cache's. */
final class Jmh {
  private static final String OTHER = "@other";
  private static final String CLASS_PATH = "java.class.path";

  @Option(names = "--forks", description = "JVMs for each result. Default: 3.")
  int forks = 3;

  @Option(names = "--warmup", description = "Seconds of warm-up in each JVM. Default: 3.")
  int warmup = 3;

  @Option(
      names = "--other-core",
      description = "Another build's twoq-cache-core jar, for the caches named as in 2q@other.")
  @Nullable Path otherCore;

  private final Table table =
      new Table(
          List.of("benchmark", "threads", "cache", "ops/us", "99.9% error", "ratio", "bytes/op"));

  /**
   * Runs one benchmark method on each cache. The caches take turns, fork by fork, so that a machine
   * whose speed drifts treats them alike.
   */
  void compare(String method, int threads, List<String> caches, int extraWarmup)
      throws RunnerException {
    List<ListStatistics> scores =
        Stream.generate(ListStatistics::new).limit(caches.size()).toList();
    double[] bytes = new double[caches.size()];
    for (int fork = 1; fork <= forks; fork++) {
      System.err.println(method + " on " + threads + " threads, fork " + fork + " of " + forks);
      for (int i = 0; i < caches.size(); i++) {
        RunResult run = fork(method, threads, caches.get(i), warmup + extraWarmup);
        for (var iteration : run.getAggregatedResult().getIterationResults()) {
          scores.get(i).addValue(iteration.getPrimaryResult().getScore());
        }
        bytes[i] +=
            requireNonNull(run.getSecondaryResults().get("gc.alloc.rate.norm")).getScore() / forks;
      }
    }
    for (int i = 0; i < caches.size(); i++) {
      double score = scores.get(i).getMean();
      double ratio = score / scores.get(0).getMean();
      int places = score < 1 ? 3 : score < 5 ? 2 : 1;
      table.add(
          method,
          threads,
          caches.get(i),
          Table.decimal(score, places),
          Table.decimal(scores.get(i).getMeanErrorAt(0.999), places),
          Table.decimal(ratio, ratio < 0.01 ? 5 : 2),
          Table.decimal(bytes[i], 1));
    }
  }

  /** JMH gives a fork the class path that this property names. */
  private RunResult fork(String method, int threads, String cache, int warmup)
      throws RunnerException {
    if (!cache.endsWith(OTHER)) {
      return run(method, threads, cache, warmup);
    }
    if (otherCore == null || !Files.isRegularFile(otherCore)) {
      throw new IllegalArgumentException(
          "--other-core is '" + otherCore + "', but the cache " + cache + " needs it to be a jar");
    }
    String own = System.getProperty(CLASS_PATH);
    System.setProperty(CLASS_PATH, otherCore + File.pathSeparator + own);
    try {
      return run(method, threads, cache.replace(OTHER, ""), warmup);
    } finally {
      System.setProperty(CLASS_PATH, own);
    }
  }

  private static RunResult run(String method, int threads, String cache, int warmup)
      throws RunnerException {
    return new Runner(
            new OptionsBuilder()
                .include("\\." + method + "$")
                .param("cache", cache)
                .threads(threads)
                .forks(1)
                .warmupIterations(warmup)
                .warmupTime(TimeValue.seconds(1))
                .measurementIterations(5)
                .measurementTime(TimeValue.milliseconds(400))
                .timeUnit(TimeUnit.MICROSECONDS)
                .jvmArgs(
                    "-Xms1g",
                    "-Xmx1g",
                    "-XX:+UseG1GC",
                    "-XX:+AlwaysPreTouch",
                    "-XX:+UseTransparentHugePages")
                .addProfiler(GCProfiler.class)
                .shouldFailOnError(true)
                .verbosity(VerboseMode.SILENT)
                .build())
        .runSingle();
  }

  Table table() {
    return table;
  }
}
