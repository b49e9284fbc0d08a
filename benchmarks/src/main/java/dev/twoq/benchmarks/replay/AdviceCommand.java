package dev.twoq.benchmarks.replay;

import dev.twoq.benchmarks.Table;
import dev.twoq.benchmarks.trace.Cell;
import dev.twoq.cache.Advice;
import dev.twoq.cache.EvictionPolicy;
import dev.twoq.cache.TwoQCache;
import dev.twoq.cache.TwoQCacheBuilder;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Holds the advisor's estimates against real replays. */
@Command(
    name = "advice",
    description =
        "Measures the advisor's error on the traces of over 500,000 requests in a folder.")
public final class AdviceCommand implements Callable<Integer> {
  @Parameters(paramLabel = "FOLDER")
  Path folder = Path.of("");

  @Option(names = "--policy", description = "The policy of the advised cache. Default: 2q.")
  String policy = "2q";

  @Override
  public Integer call() throws IOException {
    Table table =
        new Table(
            List.of(
                "trace",
                "size",
                "look-ups advised on",
                "mean error",
                "worst error",
                "worst estimate"));
    var all = new java.util.DoubleSummaryStatistics();
    for (Cell cell :
        Cell.in(folder).stream().filter(each -> each.trace().keys().length > 500_000).toList()) {
      System.err.println(cell.trace().name() + " at " + cell.size());
      int[] keys = cell.trace().keys();
      TwoQCache<Long, Boolean> advised = builder(cell).advisor(true).build();
      // The advice covers whole blocks of traffic, so it is taken just after its last one has
      // closed.
      int end = 0;
      Advice advice = advised.advice().orElseThrow();
      for (int from = 0; from < keys.length; from += 500) {
        int to = Math.min(keys.length, from + 500);
        replay(advised, keys, from, to);
        Advice latest = advised.advice().orElseThrow();
        if (latest.lookups() != advice.lookups()
            || latest.hitRatio() != advice.hitRatio()
            || latest.lookups() == 0) {
          advice = latest;
          end = to;
        }
      }
      Map<String, Double> errors = errors(cell, advice, end);
      errors.values().forEach(all::accept);
      Map.Entry<String, Double> worst =
          Collections.max(errors.entrySet(), Map.Entry.comparingByValue());
      table.add(
          cell.trace().name(),
          cell.size(),
          advice.lookups(),
          Table.decimal(
              errors.values().stream().mapToDouble(error -> error).average().orElseThrow(), 2),
          Table.decimal(worst.getValue(), 2),
          worst.getKey());
    }
    table.add(
        "all", "", "", Table.decimal(all.getAverage(), 2), Table.decimal(all.getMax(), 2), "");
    System.out.println("Absolute error in points of hit ratio\n\n" + table);
    return 0;
  }

  /**
   * Replays each alternative in full from a cold start, and counts over the look-ups advised on.
   */
  private Map<String, Double> errors(Cell cell, Advice advice, int end) {
    if (!advice.ready()) {
      throw new IllegalStateException("No advice on " + cell.trace().name() + " at " + cell.size());
    }
    int start = (int) Math.max(0, end - advice.lookups());
    return Stream.of(advice.sizes(), advice.ratios(), advice.policies())
        .flatMap(List::stream)
        .toList()
        .parallelStream()
        .collect(
            Collectors.toMap(
                estimate -> estimate.change().toString(),
                estimate -> {
                  TwoQCache<Long, Boolean> real = builder(cell).build();
                  real.retune(estimate.change());
                  replay(real, cell.trace().keys(), 0, start);
                  long before = real.stats().hits();
                  replay(real, cell.trace().keys(), start, end);
                  return 100
                      * Math.abs(
                          (double) (real.stats().hits() - before) / (end - start)
                              - estimate.hitRatio());
                }));
  }

  private TwoQCacheBuilder<Long, Boolean> builder(Cell cell) {
    return TwoQCache.<Long, Boolean>builder()
        .size(cell.size())
        .policy(EvictionPolicy.parse(policy));
  }

  private static void replay(TwoQCache<Long, Boolean> cache, int[] keys, int from, int to) {
    for (int i = from; i < to; i++) {
      Long key = (long) keys[i];
      if (cache.get(key) == null) {
        cache.put(key, true);
      }
    }
  }
}
