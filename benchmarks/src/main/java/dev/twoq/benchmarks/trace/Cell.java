package dev.twoq.benchmarks.trace;

import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A trace at one cache size. */
public record Cell(Trace trace, int size) {
  private static final int MAX_DEFAULT_SIZE = 1_000_000;

  /**
   * Returns a folder's cells: those of its reference-hits.tsv, or else each file at default sizes.
   */
  public static List<Cell> in(Path folder) throws IOException {
    List<Cell> cells = new ArrayList<>();
    Path reference = folder.resolve("reference-hits.tsv");
    if (Files.exists(reference)) {
      Trace trace = null;
      for (String row :
          Files.readAllLines(reference).stream().skip(1).filter(line -> !line.isBlank()).toList()) {
        String[] fields = row.split("\t", -1);
        if (trace == null || !trace.name().equals(fields[0])) {
          trace = KeyLog.read(folder.resolve(fields[0] + ".txt.gz"));
        }
        cells.add(new Cell(trace, Integer.parseInt(fields[1])));
      }
      return cells;
    }
    try (Stream<Path> files = Files.list(folder)) {
      for (Path file :
          files.filter(path -> path.toString().matches(".*\\.(txt|gz)")).sorted().toList()) {
        Trace trace = KeyLog.read(file);
        defaultSizes(trace).forEach(size -> cells.add(new Cell(trace, size)));
      }
    }
    if (cells.isEmpty()) {
      throw new IOException(folder + " holds no .txt or .gz trace");
    }
    return cells;
  }

  /** Returns round sizes that fall by threes from about a third of the distinct keys. */
  public static List<Integer> defaultSizes(Trace trace) {
    int largest = Math.max(1, Math.min(MAX_DEFAULT_SIZE, trace.keyRange() / 3));
    return IntStream.iterate(largest, size -> size >= 1, size -> size / 3)
        .limit(5)
        .mapToObj(size -> new BigDecimal(size).round(new java.math.MathContext(1)).intValue())
        .distinct()
        .sorted()
        .toList();
  }
}
