package com.example.program;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import dev.twoq.cache.Advice;
import dev.twoq.cache.CacheSnapshot;
import dev.twoq.cache.CacheStats;
import dev.twoq.cache.Cached;
import dev.twoq.cache.EvictionPolicy;
import dev.twoq.cache.InvalidSettingException;
import dev.twoq.cache.LoadException;
import dev.twoq.cache.Loader;
import dev.twoq.cache.QueueOccupancy;
import dev.twoq.cache.RemovalCause;
import dev.twoq.cache.Tuning;
import dev.twoq.cache.TwoQCache;
import dev.twoq.cache.TwoQCacheBuilder;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.atomic.AtomicLong;

/** The core without Spring. */
final class CoreUse {
  private static final Loader<String, String> FAILING =
      key -> {
        throw new IOException(key);
      };

  private CoreUse() {}

  static void run() {
    readsAndWrites();
    loads();
    weighsAndListens();
    expires();
    buildsEveryPolicy();
    retunes();
    refusesABadSetting();
    advises();
  }

  private static TwoQCacheBuilder<String, String> builder() {
    return TwoQCache.builder();
  }

  private static void readsAndWrites() {
    TwoQCache<String, String> cache = builder().build();
    assertThat(cache.capacity()).isEqualTo(10_000);
    cache.put("a", "1");
    assertThat(cache.putIfAbsent("a", "2").value()).isEqualTo("1");
    assertThat(cache.putIfAbsent("null", null)).isNull();
    assertThat(cache.lookup("null")).isEqualTo(new Cached<String>(null));
    assertThat(cache.get("a")).isEqualTo("1");
    assertThat(cache.peek("absent")).isNull();
    assertThat(cache.contains("a")).isTrue();
    assertThat(cache.keys()).containsExactlyInAnyOrder("a", "null");
    assertThat(cache.values()).containsExactlyInAnyOrder("1", null);
    assertThat(cache.removeIf((key, value) -> value == null)).isEqualTo(1);
    assertThat(cache.remove("a")).isTrue();
    cache.put("b", "2");
    assertThat(cache.clear()).isEqualTo(1);
    assertThat(cache.size()).isZero();
    assertThatExceptionOfType(IllegalArgumentException.class)
        .isThrownBy(() -> builder().allowNullValues(false).build().put("a", null));
  }

  private static void loads() {
    TwoQCache<String, String> cache = builder().build();
    assertThat(cache.get("a", key -> key + "!")).isEqualTo("a!");
    assertThat(cache.getAsync("b", CompletableFuture::completedFuture).join()).isEqualTo("b");
    assertThat(cache.getAll(List.of("a", "c"), missing -> Map.of("c", missing.toString())))
        .isEqualTo(Map.of("a", "a!", "c", "[c]"));
    assertThatExceptionOfType(LoadException.class)
        .isThrownBy(() -> cache.get("d", FAILING))
        .withCauseExactlyInstanceOf(IOException.class);
    CacheStats stats = cache.stats();
    assertThat(List.of(stats.hits(), stats.misses(), stats.puts())).containsExactly(1L, 4L, 3L);
    assertThat(List.of(stats.loadSuccesses(), stats.loadFailures())).containsExactly(3L, 1L);
    assertThat(stats.hitRatio()).isEqualTo(0.2);
    assertThat(stats.loadTime()).isPositive();
  }

  private static void weighsAndListens() {
    List<RemovalCause> causes = new ArrayList<>();
    TwoQCache<String, String> cache =
        builder()
            .maxWeight(5)
            .weigher((key, value) -> value.length())
            .removalListener((key, value, cause) -> causes.add(cause))
            .build();
    cache.put("a", "1");
    cache.put("a", "123");
    assertThat(cache.snapshot().weighted()).isTrue();
    assertThat(cache.snapshot().weight()).isEqualTo(3);
    cache.put("b", "123");
    cache.clear();
    assertThat(causes)
        .containsExactly(RemovalCause.REPLACED, RemovalCause.SIZE, RemovalCause.EXPLICIT);
  }

  private static void expires() {
    AtomicLong now = new AtomicLong();
    List<RemovalCause> causes = new ArrayList<>();
    TwoQCache<String, String> cache =
        builder()
            .ticker(now::get)
            .ttl(Duration.ofMinutes(10))
            .ttlJitter(0.1)
            .nullTtl(Duration.ofMinutes(1))
            .refreshAfter(Duration.ofMinutes(5))
            .staleIfError(Duration.ofMinutes(10))
            .removalListener((key, value, cause) -> causes.add(cause))
            .build();
    cache.put("a", "old");
    now.addAndGet(Duration.ofMinutes(11).toNanos());
    assertThat(cache.get("a", FAILING)).isEqualTo("old");
    assertThat(cache.stats().staleServed()).isEqualTo(1);
    now.addAndGet(Duration.ofHours(1).toNanos());
    assertThat(cache.size()).isZero();
    assertThat(cache.stats().expirations()).isEqualTo(1);
    assertThat(causes).containsExactly(RemovalCause.EXPIRED);

    ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor();
    try {
      TwoQCache<String, String> own =
          builder()
              .ticker(now::get)
              .scheduler(timer)
              .timeToIdle(Duration.ofHours(1))
              .expiry((key, value) -> Duration.parse(value))
              .build();
      own.put("short", "PT1M");
      own.put("long", "PT3M");
      now.addAndGet(Duration.ofMinutes(2).toNanos());
      assertThat(own.keys()).containsExactly("long");
    } finally {
      timer.shutdownNow();
    }
  }

  private static void buildsEveryPolicy() {
    Map<EvictionPolicy, TwoQCacheBuilder<String, String>> builders =
        Map.ofEntries(
            Map.entry(EvictionPolicy.TWO_Q, builder().recentRatio(0.3).ghostRatio(0.4)),
            Map.entry(EvictionPolicy.ADAPTIVE, builder()),
            Map.entry(EvictionPolicy.TWO_Q_FULL, builder()),
            Map.entry(EvictionPolicy.LRU, builder()),
            Map.entry(EvictionPolicy.FIFO, builder()),
            Map.entry(EvictionPolicy.LFU, builder()),
            Map.entry(EvictionPolicy.LRU_K, builder().k(3).period(100)),
            Map.entry(EvictionPolicy.MQ, builder().queues(4).lifetime(100)),
            Map.entry(EvictionPolicy.SLRU, builder().protectedRatio(0.7)),
            Map.entry(EvictionPolicy.TINYLFU, builder()),
            Map.entry(EvictionPolicy.W_TINYLFU, builder().windowRatio(0.1)));
    builders.forEach(
        (policy, builder) -> {
          TwoQCache<String, String> cache =
              builder.size(10).policy(EvictionPolicy.parse(policy.id())).build();
          for (int key = 0; key < 20; key++) {
            cache.put("key" + key, "value");
          }
          assertThat(cache.snapshot().policy()).isEqualTo(policy);
          assertThat(cache.size()).isEqualTo(10);
        });
    assertThat(EvictionPolicy.valueOf("LRU_K").settings()).contains("k", "period");
  }

  private static void retunes() {
    TwoQCache<String, String> cache = builder().size(4).build();
    List.of("a", "a", "b", "c", "d", "e", "b").forEach(key -> cache.get(key, same -> same));
    CacheSnapshot snapshot = cache.snapshot();
    assertThat(List.of(snapshot.size(), snapshot.capacity())).containsExactly(4L, 4L);
    assertThat(snapshot.recentRatio()).hasValue(0.25);
    assertThat(snapshot.ghostRatio()).hasValue(0.5);
    QueueOccupancy frequent = snapshot.queues().get("frequent");
    assertThat(List.of(frequent.size(), frequent.target())).containsExactly(2L, 3L);
    assertThat(snapshot.queues()).containsEntry("recent", new QueueOccupancy(2, 1));
    CacheStats stats = snapshot.stats();
    assertThat(List.of(stats.promotions(), stats.ghostHits(), stats.evictions()))
        .containsExactly(1L, 1L, 2L);

    assertThat(cache.resize(3)).isEqualTo(1);
    Tuning tuning =
        Tuning.keep()
            .withSize(2)
            .withPolicy(EvictionPolicy.TWO_Q_FULL)
            .withRecentRatio(0.5)
            .withGhostRatio(1);
    assertThat(cache.retune(tuning)).isEqualTo(1);
    CacheSnapshot retuned = cache.snapshot();
    assertThat(tuning.size()).hasValue(retuned.capacity());
    assertThat(tuning.policy()).hasValue(retuned.policy());
    assertThat(tuning.recentRatio()).isEqualTo(retuned.recentRatio());
    assertThat(tuning.ghostRatio()).isEqualTo(retuned.ghostRatio());
  }

  private static void refusesABadSetting() {
    assertThatExceptionOfType(InvalidSettingException.class)
        .isThrownBy(() -> builder().size(0))
        .satisfies(
            refusal -> {
              assertThat(List.of(refusal.setting(), refusal.value())).containsExactly("size", "0");
              assertThat(refusal).hasMessageContaining(refusal.reason());
            });
  }

  private static void advises() {
    TwoQCache<String, String> cache = builder().size(200).advisor(true).build();
    Random random = new Random(1);
    for (int i = 0; i < 100_000; i++) {
      cache.get("key" + random.nextInt(700), key -> key);
    }
    Advice advice = cache.advice().orElseThrow();
    assertThat(advice.ready()).isTrue();
    assertThat(advice.lookups()).isPositive();
    assertThat(List.of(advice.sizes(), advice.ratios(), advice.policies()))
        .noneMatch(List::isEmpty);
    Advice.Estimate best = advice.recommendation().orElseThrow();
    assertThat(best.hitRatio() - best.error()).isGreaterThan(advice.hitRatio());
    cache.retune(best.change());
    assertThat(cache.capacity()).isGreaterThan(200);
  }
}
