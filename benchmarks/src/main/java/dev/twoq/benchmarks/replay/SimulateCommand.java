package dev.twoq.benchmarks.replay;

import dev.twoq.benchmarks.Table;
import dev.twoq.benchmarks.caches.Subjects;
import dev.twoq.benchmarks.trace.Cell;
import dev.twoq.benchmarks.trace.KeyLog;
import dev.twoq.benchmarks.trace.Trace;
import dev.twoq.cache.EvictionPolicy;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVFormat;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Replays a user's own log. */
@Command(
    name = "simulate",
    sortOptions = false,
    description =
        "Replays your log of keys under each policy and size, and prints the YAML for the winner.")
public final class SimulateCommand implements Callable<Integer> {
  enum Format {
    TABLE,
    CSV,
    SVG
  }

  @CommandLine.Spec CommandLine.Model.CommandSpec spec;

  @Parameters(
      paramLabel = "LOG",
      arity = "0..1",
      description =
          "One key a line, or a table with --column. Plain or gzip. Default, or '-': standard input.")
  String log = "-";

  @Option(
      names = "--column",
      paramLabel = "NAME",
      description = "The column of a CSV or TSV file that holds the keys.")
  @Nullable String column;

  @Option(
      names = "--charset",
      paramLabel = "NAME",
      description = "The encoding, if the file has no byte-order mark. Default: UTF-8.")
  Charset charset = StandardCharsets.UTF_8;

  @Option(
      names = "--sizes",
      split = ",",
      paramLabel = "N",
      description = "Cache sizes in entries. Default: five, from the number of distinct keys.")
  List<Integer> sizes = new ArrayList<>();

  @Option(
      names = "--policies",
      split = ",",
      paramLabel = "NAME",
      description = "Policies, and the peers caffeine and cache2k. Default: all policies.")
  List<String> policies = new ArrayList<>();

  @Option(
      names = "--format",
      description =
          "table, csv or svg. With csv and svg the YAML goes to standard error. Default: table.")
  Format format = Format.TABLE;

  @Override
  public Integer call() throws IOException {
    for (int size : sizes) {
      if (size < 1) {
        throw new IllegalArgumentException(
            "--sizes has '" + size + "', but a size must be at least 1");
      }
    }
    List<String> caches = Stream.concat(names(policies), Stream.of(Results.OPTIMUM)).toList();
    PrintWriter out = spec.commandLine().getOut();
    PrintWriter err = spec.commandLine().getErr();
    Results results;
    try {
      Trace trace = read(err);
      err.printf(
              Locale.ROOT,
              "%,d requests for %,d distinct keys%n",
              trace.keys().length,
              trace.keyRange())
          .flush();
      results =
          Results.replay(
              (sizes.isEmpty() ? Cell.defaultSizes(trace) : sizes)
                  .stream().distinct().sorted().map(size -> new Cell(trace, size)).toList(),
              caches,
              err);
    } catch (OutOfMemoryError e) {
      throw new IOException(
          "the log or the largest size does not fit in memory; raise java's -Xmx, or choose smaller --sizes",
          e);
    }
    switch (format) {
      case TABLE -> out.print("Hit ratio in per cent\n\n" + results.table() + "\n");
      case CSV -> csv(results, out);
      case SVG -> out.print(Chart.draw(results));
    }
    (format == Format.TABLE ? out : err).print(winner(results));
    out.flush();
    err.flush();
    return 0;
  }

  /** Returns the given caches' proper names, or all our policies if none is given. */
  static Stream<String> names(List<String> given) {
    return given.isEmpty()
        ? Arrays.stream(EvictionPolicy.values()).map(EvictionPolicy::id)
        : given.stream()
            .map(name -> name.strip().toLowerCase(Locale.ROOT))
            .map(name -> isPeer(name) ? name : EvictionPolicy.parse(name).id())
            .distinct();
  }

  private static boolean isPeer(String name) {
    return name.equals(Subjects.CAFFEINE) || name.equals("cache2k");
  }

  private Trace read(PrintWriter progress) throws IOException {
    boolean piped = log.equals("-");
    try (InputStream in = piped ? System.in : Files.newInputStream(Path.of(log))) {
      return KeyLog.read(
          piped ? "stdin" : String.valueOf(Path.of(log).getFileName()),
          in,
          column,
          charset,
          count -> progress.printf(Locale.ROOT, "read %,d requests%n", count).flush());
    }
  }

  private static void csv(Results results, PrintWriter out) throws IOException {
    CSVFormat csv = CSVFormat.DEFAULT.builder().setRecordSeparator('\n').get();
    csv.printRecord(out, "size", "policy", "hits", "misses", "hit_ratio");
    for (int cell = 0; cell < results.cells().size(); cell++) {
      for (String cache : results.caches()) {
        csv.printRecord(
            out,
            results.cells().get(cell).size(),
            cache,
            results.hits(cell, cache),
            results.misses(cell, cache),
            Table.decimal(results.hitRatio(cell, cache), 6));
      }
    }
  }

  /** Names the policy with the fewest misses over all sizes, at the smallest size near its best. */
  private static String winner(Results results) {
    int cells = results.cells().size();
    return results.caches().stream()
        .filter(cache -> !isPeer(cache) && !cache.equals(Results.OPTIMUM))
        .min(
            Comparator.comparingDouble(
                cache ->
                    IntStream.range(0, cells)
                        .mapToDouble(cell -> Math.log((double) results.misses(cell, cache)))
                        .sum()))
        .map(
            best -> {
              int cell =
                  IntStream.range(0, cells)
                      .filter(
                          i ->
                              results.hitRatio(i, best) >= results.hitRatio(cells - 1, best) - 0.01)
                      .findFirst()
                      .orElseThrow();
              return """
              # Fewest misses over these sizes. The size is the smallest within a point of the largest: %s%% hits.
              twoq:
                defaults:
                  policy: %s
                  size: %s
              """
                  .formatted(
                      Table.decimal(100 * results.hitRatio(cell, best), 1),
                      best,
                      results.cells().get(cell).size());
            })
        .orElse("");
  }
}
