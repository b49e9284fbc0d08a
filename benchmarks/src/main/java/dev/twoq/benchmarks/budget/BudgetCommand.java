package dev.twoq.benchmarks.budget;

import dev.twoq.benchmarks.Count;
import dev.twoq.benchmarks.Footprint;
import dev.twoq.benchmarks.Table;
import dev.twoq.cache.EvictionPolicy;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Total load time under one memory budget, beside fixed splits of it. */
@Command(
    name = "budget",
    description = "Replays mixes of traces through caches that share one memory budget.")
@SuppressWarnings("NullAway.Init")
public final class BudgetCommand implements Callable<Integer> {
  private static final long BYTES_FOR_EACH_OF_MANY = 512 << 10;

  @Parameters(description = "A folder with a <name>.txt.gz for each trace.")
  Path folder;

  @Option(
      names = "--mix",
      description =
          "A budget, then trace:value bytes:load cost for each cache, as in 16MB,web07:2000:20,oltp:8000:1. May be repeated. Default: three mixes.")
  List<String> mixes =
      List.of(
          "16MB,web07:2000:20,web12:4000:5,orm-busy:300:1,orm-night:500:2,oltp:8000:1,sprite:1000:50",
          "32MB,web07:20000:2,web12:1000:40,orm-busy:1000:4,oltp:200:10,multi3:8000:1",
          "8MB,web12:500:10,orm-night:2000:10,oltp:1000:10,w106:4000:10,corda:8000:10");

  @Option(names = "--policy", description = "Default: adaptive.")
  String policyName = "adaptive";

  @Option(
      names = "--steps",
      converter = Count.FromOne.class,
      description = "Sizes tried for the best fixed split. Default: 100.")
  int steps = 100;

  @Option(
      names = "--many",
      converter = Count.FromZero.class,
      description = "Caches in a last run of many; 0 for none. Default: 200.")
  int many = 200;

  @Override
  public Integer call() throws IOException {
    EvictionPolicy policy = EvictionPolicy.parse(policyName);
    List<Mix> parsed = new ArrayList<>();
    for (String mix : mixes) {
      parsed.add(Mix.parse(mix, folder));
    }
    compare(parsed, policy);
    if (many > 0) {
      List<Mix.Part> sources = parsed.stream().flatMap(mix -> mix.parts().stream()).toList();
      crowd(Mix.many(many, BYTES_FOR_EACH_OF_MANY, sources), policy);
    }
    return 0;
  }

  private void compare(List<Mix> parsed, EvictionPolicy policy) {
    Table table =
        new Table(
            List.of(
                "mix",
                "even split, to Caffeine's",
                "best split, to Caffeine's",
                "budget, to Caffeine's",
                "budget, to best split",
                "costs swapped, to best split",
                "most in use"));
    List<double[]> rows = new ArrayList<>();
    for (Mix mix : parsed) {
      FixedSplits fixed = new FixedSplits(mix, policy, steps);
      double caffeine = FixedSplits.caffeineEven(mix);
      SharedRun run = SharedRun.underBudget(mix, policy);
      double best = fixed.best(mix);
      Mix swapped = mix.withCostsSwapped();
      double[] row = {
        FixedSplits.even(mix, policy.id()) / caffeine,
        best / caffeine,
        run.loadTime / caffeine,
        run.loadTime / best,
        SharedRun.underBudget(swapped, policy).loadTime / fixed.best(swapped),
        (double) run.mostBytes / (double) mix.bytes()
      };
      rows.add(row);
      add(table, "" + rows.size(), row);
    }
    add(
        table,
        "geometric mean",
        IntStream.range(0, rows.get(0).length)
            .mapToDouble(
                i ->
                    Math.exp(
                        rows.stream().mapToDouble(row -> Math.log(row[i])).average().orElseThrow()))
            .toArray());
    System.out.println(table);
  }

  private static void add(Table table, String name, double[] figures) {
    table.add(
        Stream.concat(
                Stream.of(name), Arrays.stream(figures).mapToObj(each -> Table.decimal(each, 3)))
            .toArray());
  }

  /** The controller's time is what the budget takes beyond the same caches without it. */
  private static void crowd(Mix mix, EvictionPolicy policy) {
    Table table =
        new Table(
            List.of(
                mix.parts().size() + " caches",
                "load time, to Caffeine's",
                "most in use",
                "ns a request",
                "KB for each cache, once emptied"));
    double caffeine = FixedSplits.caffeineEven(mix);
    long traces = Footprint.of(mix);
    // These warm up.
    SharedRun.splitEvenly(mix, policy);
    SharedRun.underBudget(mix, policy);
    for (boolean shared : List.of(false, true)) {
      SharedRun run =
          shared ? SharedRun.underBudget(mix, policy) : SharedRun.splitEvenly(mix, policy);
      run.empty();
      table.add(
          shared ? "budget" : "even split",
          Table.decimal(run.loadTime / caffeine, 3),
          Table.decimal((double) run.mostBytes / (double) mix.bytes(), 3),
          Table.decimal(run.nanosPerRequest, 0),
          Table.decimal((double) (Footprint.of(run) - traces) / 1024 / mix.parts().size(), 1));
    }
    System.out.println(table);
  }
}
