package dev.twoq.spring;

import static org.assertj.core.api.Assertions.assertThat;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.MeterBinder;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.springframework.cache.Cache;
import org.springframework.cache.interceptor.SimpleKey;

/** What the starter passes on to the engine. */
class EngineSettingsTest {
  private static final AtomicLong comparisons = new AtomicLong();

  @Test
  void aHungLoadIsGivenUpAndCounted() {
    Contexts.with("twoq.defaults.load-timeout=50ms")
        .run(
            context -> {
              MeterRegistry meters = new SimpleMeterRegistry();
              context.getBean(MeterBinder.class).bindTo(meters);
              Cache cache = Contexts.cache(context, "slow");
              CompletableFuture<String> hanging = new CompletableFuture<>();
              assertThat(cache.retrieve("k", () -> hanging)).isNotDone();
              assertThat(cache.get("k", () -> "new")).isEqualTo("new");
              hanging.complete("late");
              assertThat(cache.get("k", String.class)).isEqualTo("new");
              assertThat(meters.get("twoq.load.timeouts").functionCounter().count()).isPositive();
            });
  }

  @Test
  void anExecutorWithNothingToRefreshIsRefusedUnlessInherited() {
    Contexts.with("twoq.caches.a.refresh-executor=pool")
        .withBean("pool", Executor.class, () -> Runnable::run)
        .run(
            context ->
                assertThat(context)
                    .getFailure()
                    .hasMessageContaining(
                        "twoq.caches.a.refresh-executor is 'pool', but it needs refresh-after"));
    Contexts.with("twoq.defaults.refresh-executor=pool", "twoq.caches.a.size=1")
        .withBean("pool", Executor.class, () -> Runnable::run)
        .run(context -> assertThat(context).hasNotFailed());
  }

  private record Colliding(int id) implements Comparable<Colliding> {
    @Override
    public int hashCode() {
      return 0;
    }

    @Override
    public boolean equals(Object other) {
      comparisons.incrementAndGet();
      return other instanceof Colliding that && id == that.id;
    }

    @Override
    public int compareTo(Colliding other) {
      comparisons.incrementAndGet();
      return Integer.compare(id, other.id);
    }
  }

  @Test
  void collidingSimpleKeysCostALogarithm() {
    Cache cache = new TwoQCacheManager().getCache("keys");
    IntFunction<Object> key = id -> new SimpleKey("a", null, new int[] {1}, new Colliding(id));
    IntStream.range(0, 8000).forEach(id -> cache.put(key.apply(id), id));
    assertThat(IntStream.range(0, 8000))
        .allMatch(id -> id.equals(cache.get(key.apply(id), Integer.class)));
    assertThat(comparisons.get() / 16_000).isLessThan(300);
  }
}
