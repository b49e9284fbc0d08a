package dev.twoq.benchmarks.speed;

import dev.twoq.benchmarks.Count;
import dev.twoq.benchmarks.Table;
import dev.twoq.benchmarks.caches.Subject;
import dev.twoq.benchmarks.caches.Subjects;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import org.HdrHistogram.Histogram;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Shows how the cost of an insertion changes with the size of the cache. */
@Command(
    name = "scale",
    description =
        "Times puts of new keys into a full cache whose every entry has been hit, on one thread. Give java -Xmx6g.")
public final class ScaleCommand implements Callable<Integer> {
  private static final int PUTS = 3_000_000;

  @Option(
      names = "--sizes",
      converter = Count.FromOne.class,
      split = ",",
      description = "Default: 10000,1000000,10000000.")
  List<Integer> sizes = List.of(10_000, 1_000_000, 10_000_000);

  @Option(names = "--caches", split = ",", description = "Default: caffeine,adaptive,2q.")
  List<String> caches = List.of(Subjects.CAFFEINE, "adaptive", "2q");

  @Override
  public Integer call() {
    Table table =
        new Table(List.of("cache", "entries", "puts/us", "median ns", "p99.9 ns", "first put us"));
    for (String cache : caches) {
      measure(cache, 10_000, new Table(List.of()));
      for (int size : sizes) {
        System.err.println(cache + " at " + size);
        measure(cache, size, table);
      }
    }
    System.out.println(table);
    return 0;
  }

  private static void measure(String cache, int size, Table table) {
    try (Subject subject = Subjects.concurrent(cache, size, null)) {
      // A tenth more than fits, so that whatever the first eviction allocates is in place.
      long next = size + size / 10L;
      for (int pass = 0; pass < 4; pass++) {
        Consumer<Long> use = pass == 0 ? subject::access : subject::get;
        LongStream.range(0, next).mapToObj(Keys::of).forEach(use);
      }
      System.gc();
      Histogram nanos = new Histogram(3);
      long first = 0;
      long start = System.nanoTime();
      for (int i = 0; i < PUTS; i++) {
        Long key = Keys.of(next + i);
        long before = System.nanoTime();
        subject.put(key, true);
        long took = System.nanoTime() - before;
        nanos.recordValue(took);
        first = i == 0 ? took : first;
      }
      table.add(
          cache,
          size,
          Table.decimal(PUTS * 1e3 / (double) (System.nanoTime() - start), 1),
          nanos.getValueAtPercentile(50),
          nanos.getValueAtPercentile(99.9),
          first / 1000);
    }
  }
}
