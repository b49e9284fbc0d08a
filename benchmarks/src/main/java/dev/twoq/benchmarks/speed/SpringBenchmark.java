package dev.twoq.benchmarks.speed;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;
import org.springframework.context.ConfigurableApplicationContext;

/** Hits through Spring's {@link Cache}. */
@State(Scope.Benchmark)
public class SpringBenchmark {
  @Param("adaptive")
  public String cache;

  private ConfigurableApplicationContext context;
  private Cache springCache;
  private Long[] requests;

  @Setup
  public void fill() {
    context = Applications.start(cache, false);
    springCache = requireNonNull(context.getBean(CacheManager.class).getCache(Applications.CACHE));
    requests = Keys.resident(key -> springCache.put(key, true));
  }

  @TearDown
  public void close() {
    context.close();
  }

  @Benchmark
  public @Nullable Object springCache(Cursor cursor) {
    return requireNonNull(springCache.get(cursor.next(requests))).get();
  }
}
