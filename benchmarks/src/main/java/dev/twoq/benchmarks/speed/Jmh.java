package dev.twoq.benchmarks.speed;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.twoq.benchmarks.Count;
import dev.twoq.benchmarks.Table;
import dev.twoq.cache.InvalidSettingException;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import org.openjdk.jmh.profile.GCProfiler;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.ChainedOptionsBuilder;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;
import org.openjdk.jmh.util.ListStatistics;
import picocli.CommandLine.Option;

/** Runs JMH, and tabulates each result as a ratio to the first cache's. */
final class Jmh {
  private static final String OTHER = "@other";
  private static final String CLASS_PATH = "java.class.path";
  private static final String OWN_CLASS_PATH = System.getProperty(CLASS_PATH);
  private static final int TURN_MILLIS = 50;

  /** Those of two forks span the advisor's round of work and rest, which takes 6.6 seconds. */
  private static final int TURNS = 70;

  static {
    // JMH refuses to run two forks at once, which those in lockstep seem to do.
    System.setProperty("jmh.ignoreLock", "true");
  }

  @Option(
      names = "--forks",
      converter = Count.FromOne.class,
      description = "JVMs for each result. Default: 3.")
  int forks = 3;

  @Option(
      names = "--warmup",
      converter = Count.FromZero.class,
      description = "Seconds of warm-up in each JVM. Default: 3.")
  int warmup = 3;

  @Option(
      names = "--other",
      split = ",",
      description =
          "Another build's jars, of the core and perhaps the starter, for the caches named as in 2q@other.")
  List<Path> otherJars = List.of();

  private final Table table =
      new Table(
          List.of(
              "benchmark",
              "threads",
              "cache",
              "ops/us",
              "99.9% error",
              "ratio",
              "ratio by fork",
              "bytes/op"));

  /**
   * Runs one benchmark method on each cache. The caches take turns, fork by fork, so that a machine
   * whose speed drifts treats them alike.
   */
  void compare(String method, int threads, List<String> caches, int extraWarmup) {
    List<List<RunResult>> rounds = new ArrayList<>();
    for (int fork = 1; fork <= forks; fork++) {
      announce(method, threads, fork);
      rounds.add(
          caches.stream().map(cache -> run(options(method, threads, cache, extraWarmup))).toList());
    }
    tabulate(method, threads, caches, rounds);
  }

  /** Like {@link #compare}, but in {@link Lockstep}, for differences that a drift would hide. */
  void compareClosely(String method, int threads, List<String> caches, int extraWarmup)
      throws IOException {
    List<IntFunction<RunResult>> sides = new ArrayList<>();
    for (String cache : caches) {
      sides.add(
          port ->
              run(
                  options(method, threads, cache, extraWarmup)
                      .measurementIterations(TURNS)
                      .measurementTime(TimeValue.milliseconds(TURN_MILLIS))
                      .addProfiler(Lockstep.Gate.class.getName(), Integer.toString(port))));
    }
    List<List<RunResult>> rounds = new ArrayList<>();
    for (int fork = 1; fork <= forks; fork++) {
      announce(method, threads, fork);
      // They take turns to start first, which may decide what memory and core a JVM gets.
      rounds.add(rotated(Lockstep.run(rotated(sides, fork)), -fork));
    }
    tabulate(method, threads, caches, rounds);
  }

  private static <T> List<T> rotated(List<T> list, int distance) {
    List<T> copy = new ArrayList<>(list);
    Collections.rotate(copy, distance);
    return copy;
  }

  private void announce(String method, int threads, int fork) {
    System.err.println(method + " on " + threads + " threads, fork " + fork + " of " + forks);
  }

  /** Takes rounds that each have one fork's result for every cache. */
  private void tabulate(
      String method, int threads, List<String> caches, List<List<RunResult>> rounds) {
    for (int i = 0; i < caches.size(); i++) {
      double baseline = 0;
      ListStatistics scores = new ListStatistics();
      DoubleSummaryStatistics ratios = new DoubleSummaryStatistics();
      double bytes = 0;
      for (List<RunResult> round : rounds) {
        RunResult run = round.get(i);
        for (var iteration : run.getAggregatedResult().getIterationResults()) {
          scores.addValue(iteration.getPrimaryResult().getScore());
        }
        baseline += score(round.get(0)) / forks;
        ratios.accept(score(run) / score(round.get(0)));
        bytes += requireNonNull(run.getSecondaryResults().get("gc.alloc.rate.norm")).getScore();
      }
      double score = scores.getMean();
      int places = score < 1 ? 3 : score < 5 ? 2 : 1;
      table.add(
          method,
          threads,
          caches.get(i),
          Table.decimal(score, places),
          Table.decimal(scores.getMeanErrorAt(0.999), places),
          ratio(score / baseline),
          ratio(ratios.getMin()) + " to " + ratio(ratios.getMax()),
          Table.decimal(bytes / forks, 1));
    }
  }

  private static double score(RunResult run) {
    return run.getPrimaryResult().getScore();
  }

  private static String ratio(double ratio) {
    return Table.decimal(ratio, ratio < 0.01 ? 5 : 2);
  }

  /** JMH gives a fork the class path that a system property names when it starts. */
  private String selectBuild(String cache) {
    boolean other = cache.endsWith(OTHER);
    if (other && (otherJars.isEmpty() || !otherJars.stream().allMatch(Files::isRegularFile))) {
      throw new IllegalArgumentException(
          "--other is " + otherJars + ", but the cache " + cache + " needs it to name jars");
    }
    String first =
        otherJars.stream().map(jar -> jar + File.pathSeparator).collect(Collectors.joining());
    System.setProperty(CLASS_PATH, other ? first + OWN_CLASS_PATH : OWN_CLASS_PATH);
    return cache.replace(OTHER, "");
  }

  private ChainedOptionsBuilder options(String method, int threads, String cache, int extraWarmup) {
    return new OptionsBuilder()
        .include("\\." + method + "$")
        .param("cache", selectBuild(cache))
        .threads(threads)
        .forks(1)
        .warmupIterations(warmup + extraWarmup)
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
        .verbosity(VerboseMode.SILENT);
  }

  private static RunResult run(ChainedOptionsBuilder options) {
    try {
      return new Runner(options.build()).runSingle();
    } catch (RunnerException e) {
      // A name that is no peer's is taken for a policy, and only the fork knows which it is.
      for (Throwable inFork : requireNonNullElse(e.getCause(), e).getSuppressed()) {
        if (inFork instanceof InvalidSettingException) {
          throw new IllegalArgumentException(
              "--caches takes the names that --help gives, or a policy: " + inFork.getMessage(), e);
        }
      }
      throw new IllegalStateException(e.getMessage(), e);
    }
  }

  Table table() {
    return table;
  }
}
