package dev.twoq.benchmarks.speed;

import static java.util.Objects.requireNonNull;

import dev.twoq.benchmarks.Table;
import dev.twoq.spring.TwoQCacheManager;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.HdrHistogram.Histogram;
import org.springframework.boot.cache.autoconfigure.CacheManagerCustomizer;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;
import org.springframework.context.ApplicationContext;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** The cost of clustering. */
@Command(
    name = "cluster",
    description =
        "Measures local hits and the delay of an invalidation, on a Redis that it starts on loopback.")
public final class ClusterCommand implements Callable<Integer> {
  private static final int ROUNDS = 10_000;

  @Mixin Jmh jmh = new Jmh();

  @Override
  public Integer call() throws IOException, InterruptedException {
    Table delays = new Table(List.of("mode", "median us", "p99 us"));
    for (String mode : List.of("invalidate", "two-level")) {
      Histogram nanos = delay(mode);
      delays.add(
          mode, nanos.getValueAtPercentile(50) / 1000, nanos.getValueAtPercentile(99) / 1000);
    }
    System.out.println(
        "From the call of evict on one instance until the entry is gone on another\n\n" + delays);
    for (String method : List.of("longKey", "stringKey")) {
      jmh.compare(method, 2, List.of("none", "invalidate", "two-level", "redis"), 1);
    }
    System.out.println(jmh.table());
    return 0;
  }

  private static Histogram delay(String mode) throws IOException, InterruptedException {
    BlockingQueue<Long> removedAt = new LinkedBlockingQueue<>();
    CacheManagerCustomizer<TwoQCacheManager> listening =
        manager ->
            manager.configureDefaults(
                cache ->
                    cache.removalListener((key, value, cause) -> removedAt.add(System.nanoTime())));
    try (ClusterFixture cluster = new ClusterFixture()) {
      Cache sender = subject(cluster.instance(mode, none -> {}));
      Cache receiver =
          subject(
              cluster.instance(
                  mode,
                  context -> context.registerBean(CacheManagerCustomizer.class, () -> listening)));
      Histogram nanos = new Histogram(3);
      for (long round = -ROUNDS; round < ROUNDS; round++) {
        receiver.get(round, () -> true);
        long start = System.nanoTime();
        sender.evict(round);
        long took =
            requireNonNull(removedAt.poll(1, TimeUnit.MINUTES), "The invalidation never came")
                - start;
        if (round >= 0) {
          nanos.recordValue(took);
        }
      }
      return nanos;
    }
  }

  private static Cache subject(ApplicationContext instance) {
    return requireNonNull(instance.getBean(CacheManager.class).getCache("subject"));
  }
}
