package dev.twoq.benchmarks.speed;

import dev.twoq.benchmarks.caches.Subject;
import dev.twoq.benchmarks.caches.Subjects;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.List;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** A miss, and the put of a new record with ten fields. */
@State(Scope.Benchmark)
public class WeighingBenchmark {
  /** A record takes about as much as so many small entries, so a budget holds as many as a size. */
  private static final int RECORD = 4;

  @Param("2q+budget")
  public String cache;

  private Subject subject;

  private record Product(
      long id,
      int stock,
      boolean active,
      double rating,
      String name,
      String code,
      Long category,
      BigDecimal price,
      Instant changed,
      List<String> tags) {}

  @Setup
  public void fill() {
    subject =
        Subjects.concurrent(
            cache, Keys.CAPACITY * (cache.endsWith(Subjects.WITH_BUDGET) ? RECORD : 1), null);
  }

  @Benchmark
  public void missWithRecord(OwnKeys own) {
    Long key = own.next();
    if (subject.get(key) == null) {
      int small = key.intValue() & 0xFFFFF;
      subject.put(
          key,
          new Product(
              key,
              small,
              true,
              4.5,
              "A product with the number " + small,
              "P" + small,
              (long) small,
              BigDecimal.valueOf(small, 2),
              Instant.ofEpochSecond(small),
              List.of("new", "sale")));
    }
  }
}
