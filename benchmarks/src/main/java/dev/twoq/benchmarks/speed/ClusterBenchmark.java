package dev.twoq.benchmarks.speed;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.Arrays;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.infra.BenchmarkParams;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;
import org.springframework.context.ApplicationContext;
import org.springframework.data.redis.cache.RedisCacheManager;
import org.springframework.data.redis.connection.RedisConnectionFactory;

/** A hit through Spring's {@link Cache} in each cluster mode, and on {@link RedisCacheManager}. */
@State(Scope.Benchmark)
public class ClusterBenchmark {
  @Param("none")
  public String cache;

  private ClusterFixture cluster;
  private Cache subject;
  private Object[] requests;

  @Setup
  public void fill(BenchmarkParams params) throws IOException {
    cluster = new ClusterFixture();
    boolean redisOnly = cache.equals("redis");
    ApplicationContext context = cluster.instance(redisOnly ? "none" : cache, none -> {});
    CacheManager manager =
        redisOnly
            ? RedisCacheManager.create(context.getBean(RedisConnectionFactory.class))
            : context.getBean(CacheManager.class);
    subject = requireNonNull(manager.getCache("subject"));
    Function<Long, Object> form =
        params.getBenchmark().endsWith("stringKey") ? key -> "key-" + key : key -> key;
    requests =
        Arrays.stream(Keys.resident(key -> subject.get(form.apply(key), () -> true)))
            .map(form)
            .toArray();
    // Filling two levels leaves garbage between the entries, which would count against their hits.
    System.gc();
  }

  @TearDown
  public void close() throws IOException {
    cluster.close();
  }

  @Benchmark
  public @Nullable Object longKey(Cursor cursor) {
    return requireNonNull(subject.get(cursor.next(requests))).get();
  }

  @Benchmark
  public @Nullable Object stringKey(Cursor cursor) {
    return longKey(cursor);
  }
}
