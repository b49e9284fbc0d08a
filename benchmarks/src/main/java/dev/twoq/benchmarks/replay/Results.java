package dev.twoq.benchmarks.replay;

import static java.util.Objects.requireNonNull;

import dev.twoq.benchmarks.Table;
import dev.twoq.benchmarks.caches.Subject;
import dev.twoq.benchmarks.caches.Subjects;
import dev.twoq.benchmarks.trace.Cell;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.ToLongBiFunction;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** The hits of several caches on several cells, from a cold start on one thread. */
record Results(List<Cell> cells, List<String> caches, List<Map<String, Long>> hits) {
  static final String OPTIMUM = "optimum";

  /**
   * Looks each key up and puts it on a miss. Caffeine is randomised, so it gets the median of three
   * runs.
   */
  static Results replay(List<Cell> cells, List<String> caches, PrintWriter progress) {
    return replay(cells, caches, Results::hits, progress);
  }

  static Results replay(
      List<Cell> cells,
      List<String> caches,
      ToLongBiFunction<Cell, String> run,
      PrintWriter progress) {
    List<Map<String, Long>> hits = new ArrayList<>();
    long reported = System.nanoTime();
    for (Cell cell : cells) {
      Map<String, Long> row = new LinkedHashMap<>();
      for (String cache : caches) {
        if (System.nanoTime() - reported > TimeUnit.SECONDS.toNanos(2)) {
          reported = System.nanoTime();
          progress
              .printf(
                  "[%d/%d] %s at %d under %s%n",
                  hits.size() * caches.size() + row.size() + 1,
                  cells.size() * caches.size(),
                  cell.trace().name(),
                  cell.size(),
                  cache)
              .flush();
        }
        int runs = cache.equals(Subjects.CAFFEINE) ? 3 : 1;
        row.put(
            cache,
            LongStream.generate(() -> run.applyAsLong(cell, cache))
                .limit(runs)
                .sorted()
                .toArray()[runs / 2]);
      }
      hits.add(row);
    }
    return new Results(cells, caches, hits);
  }

  static long hits(Cell cell, String cache) {
    if (cache.equals(OPTIMUM)) {
      return Belady.hits(cell.trace(), cell.size());
    }
    try (Subject subject = Subjects.exact(cache, cell.size())) {
      return Arrays.stream(cell.trace().keys()).filter(key -> subject.access((long) key)).count();
    }
  }

  long hits(int cell, String cache) {
    return requireNonNull(hits.get(cell).get(cache));
  }

  long misses(int cell, String cache) {
    return cells.get(cell).trace().keys().length - hits(cell, cache);
  }

  double hitRatio(int cell, String cache) {
    return (double) hits(cell, cache) / cells.get(cell).trace().keys().length;
  }

  /** Returns the hit ratios, in per cent, with a row for each cell. */
  Table table() {
    Table table = new Table(Stream.concat(Stream.of("trace", "size"), caches.stream()).toList());
    for (int i = 0; i < cells.size(); i++) {
      List<Object> row = new ArrayList<>(List.of(cells.get(i).trace().name(), cells.get(i).size()));
      for (String cache : caches) {
        row.add(Table.decimal(100 * hitRatio(i, cache), 2));
      }
      table.add(row.toArray());
    }
    return table;
  }
}
