package dev.twoq.benchmarks.speed;

import dev.twoq.benchmarks.caches.Subject;
import dev.twoq.benchmarks.caches.Subjects;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.infra.BenchmarkParams;

/** The caches through their own APIs. */
@State(Scope.Benchmark)
public class CoreBenchmark {
  @Param("adaptive")
  public String cache;

  private Subject subject;
  private Long[] requests;

  @Setup
  public void fill(BenchmarkParams params) {
    subject =
        Subjects.concurrent(
            cache,
            Keys.CAPACITY,
            params.getBenchmark().endsWith("Ttl") ? Duration.ofHours(1) : null);
    requests =
        params.getBenchmark().endsWith("churn")
            ? Keys.zipf(Stretch.REQUESTS, 4_000_000)
            : Keys.resident(subject::access);
    // A cache in service is old, and writes to old objects cost the collector more.
    System.gc();
  }

  @TearDown
  public void close() {
    subject.close();
  }

  @Benchmark
  public @Nullable Object read(Cursor cursor) {
    return subject.get(cursor.next(requests));
  }

  @Benchmark
  public @Nullable Object readWithTtl(Cursor cursor) {
    return read(cursor);
  }

  @Benchmark
  public @Nullable Object mixed(Cursor cursor) {
    Long key = cursor.next(requests);
    if ((cursor.position & 3) != 0) {
      return subject.get(key);
    }
    subject.put(key, key);
    return null;
  }

  @Benchmark
  public boolean churn(Stretch stretch) {
    return subject.access(stretch.next(requests));
  }
}
