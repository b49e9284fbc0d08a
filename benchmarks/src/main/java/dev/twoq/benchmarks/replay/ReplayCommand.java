package dev.twoq.benchmarks.replay;

import dev.twoq.benchmarks.Table;
import dev.twoq.benchmarks.caches.Subjects;
import dev.twoq.benchmarks.trace.Cell;
import dev.twoq.benchmarks.trace.Family;
import dev.twoq.benchmarks.trace.Patterns;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Compares hit ratios with the peers' over many traces. */
@Command(
    name = "replay",
    description =
        "Replays a folder of traces, or generated patterns, beside Caffeine, cache2k and the optimum.")
public final class ReplayCommand implements Callable<Integer> {
  @CommandLine.Spec CommandLine.Model.CommandSpec spec;

  @Parameters(
      paramLabel = "FOLDER",
      arity = "0..1",
      description = "Traces of one key a line. Default: generated patterns.")
  @Nullable Path folder;

  @Option(names = "--policies", split = ",", paramLabel = "NAME", description = "Default: all.")
  List<String> policies = new ArrayList<>();

  @Option(
      names = "--apart",
      split = ",",
      paramLabel = "TRACE",
      description = "Traces to summarise apart from the rest.")
  List<String> apart = new ArrayList<>();

  @Option(
      names = "--with",
      description = "One of ${COMPLETION-CANDIDATES}. It leaves out cache2k and the optimum.")
  @Nullable Condition condition;

  @Option(
      names = "--family",
      description = "In place of a folder: one of ${COMPLETION-CANDIDATES}, drawn from --seed.")
  @Nullable Family family;

  @Option(names = "--seed", description = "Default: 1.")
  long seed = 1;

  @Option(names = "--svg", paramLabel = "FILE", description = "Where to write the chart.")
  @Nullable Path svg;

  private List<Cell> cells() throws IOException {
    if (folder != null && family != null) {
      throw new IllegalArgumentException(
          "--family is " + family + ", but it cannot be used with a folder");
    }
    if (folder != null) {
      return Cell.in(folder);
    }
    return family != null
        ? family.cells(seed)
        : Stream.of(200, 1000, 8000)
            .flatMap(size -> Patterns.forSize(size).stream().map(trace -> new Cell(trace, size)))
            .sorted(Comparator.comparing(cell -> cell.trace().name()))
            .toList();
  }

  @Override
  public Integer call() throws IOException {
    List<String> caches =
        Stream.concat(
                SimulateCommand.names(policies),
                condition == null
                    ? Stream.of(Subjects.CAFFEINE, "cache2k", Results.OPTIMUM)
                    : Stream.of(Subjects.CAFFEINE))
            .distinct()
            .toList();
    List<Cell> cells = cells();
    Results results =
        Results.replay(
            cells,
            caches,
            condition == null ? Results::hits : condition::hits,
            spec.commandLine().getErr());
    PrintWriter out = spec.commandLine().getOut();
    out.println("Hit ratio in per cent\n\n" + results.table());
    for (boolean listed : new boolean[] {false, true}) {
      int[] group =
          IntStream.range(0, cells.size())
              .filter(cell -> apart.contains(cells.get(cell).trace().name()) == listed)
              .toArray();
      if (group.length > 0) {
        out.println(
            "Misses as a ratio to Caffeine's, over "
                + group.length
                + " cells"
                + (listed ? " of " + apart : "")
                + "\n\n"
                + summary(results, group));
      }
    }
    out.flush();
    if (svg != null) {
      Files.writeString(svg, Chart.draw(results));
    }
    return 0;
  }

  private static Table summary(Results results, int[] cells) {
    Table table =
        new Table(
            List.of(
                "cache", "geometric mean", "cells no worse", "worst", "worst cell", "cells won"));
    for (String cache : results.caches()) {
      ToDoubleFunction<Integer> ratio =
          cell ->
              (double) results.misses(cell, cache)
                  / (double) results.misses(cell, Subjects.CAFFEINE);
      int worst = Arrays.stream(cells).boxed().max(Comparator.comparingDouble(ratio)).orElseThrow();
      long won =
          Arrays.stream(cells)
              .filter(
                  cell ->
                      results.caches().stream()
                          .allMatch(
                              other ->
                                  other.equals(Results.OPTIMUM)
                                      || results.misses(cell, cache)
                                          <= results.misses(cell, other)))
              .count();
      table.add(
          cache,
          Table.decimal(
              Math.exp(
                  Arrays.stream(cells)
                      .mapToDouble(cell -> Math.log(ratio.applyAsDouble(cell)))
                      .average()
                      .orElseThrow()),
              3),
          Arrays.stream(cells).filter(cell -> ratio.applyAsDouble(cell) <= 1).count(),
          Table.decimal(ratio.applyAsDouble(worst), 3),
          results.cells().get(worst).trace().name() + " " + results.cells().get(worst).size(),
          won);
    }
    return table;
  }
}
