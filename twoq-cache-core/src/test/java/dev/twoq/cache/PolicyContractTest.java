package dev.twoq.cache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.twoq.cache.internal.store.Internals;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** What a cache promises under every policy. */
@ParameterizedClass
@EnumSource(EvictionPolicy.class)
class PolicyContractTest {
  private final EvictionPolicy policy;
  private final FakeTicker ticker = new FakeTicker(0);
  private final List<String> events = new ArrayList<>();
  private TwoQCache<Object, Long> cache;

  PolicyContractTest(EvictionPolicy policy) {
    this.policy = policy;
  }

  private TwoQCacheBuilder<Object, Long> builder() {
    return TwoQCache.<Object, Long>builder().policy(policy).ticker(ticker);
  }

  private TwoQCacheBuilder<Object, Long> listening() {
    return builder()
        .removalListener((key, value, cause) -> events.add(key + "=" + value + " " + cause));
  }

  @AfterEach
  void staysConsistent() {
    Internals.assertConsistent(cache);
  }

  @Test
  void storesReplacesAndRemoves() {
    cache = listening().build();
    cache.put("a", 1L);
    cache.put("a", 2L);
    assertThat(cache.putIfAbsent("a", 3L)).isEqualTo(new Cached<>(2L));
    assertThat(cache.putIfAbsent("b", 4L)).isNull();
    assertThat(cache.get("a")).isEqualTo(2L);
    assertThat(cache.remove("a")).isTrue();
    assertThat(cache.remove("a")).isFalse();
    assertThat(cache.get("a")).isNull();
    assertThat(cache.clear()).isEqualTo(1);
    assertThat(events).containsExactly("a=1 REPLACED", "a=2 EXPLICIT", "b=4 EXPLICIT");
    assertThat(cache.stats())
        .extracting(CacheStats::hits, CacheStats::misses, CacheStats::puts, CacheStats::evictions)
        .containsExactly(1L, 1L, 3L, 0L);
  }

  @Test
  void aCachedNullIsNeverAMarker() {
    cache = listening().maxWeight(10).weigher((key, value) -> value).build();
    cache.put("a", null);
    assertThat(cache.lookup("a")).isEqualTo(new Cached<Long>(null));
    assertThat(cache.putIfAbsent("a", 1L)).isEqualTo(new Cached<Long>(null));
    assertThat(
            Arrays.asList(
                cache.get("a"),
                cache.peek("a"),
                cache.get("a", key -> 1L),
                cache.getAsync("a", key -> CompletableFuture.completedFuture(1L)).join()))
        .containsOnlyNulls();
    assertThat(cache.values()).containsOnlyNulls();
    assertThat(cache.getAll(List.of("a"), keys -> Map.of("a", 1L))).containsEntry("a", null);
    assertThat(cache.removeIf((key, value) -> value == null)).isEqualTo(1);
    assertThat(events).containsExactly("a=null EXPLICIT");
  }

  @Test
  void historyStaysBoundedUnderAMillionKeys() {
    cache = builder().size(100).build();
    LongStream.range(0, 1_000_000).forEach(key -> cache.put(key, key));
    assertThat(cache.size()).isEqualTo(100);
    assertThat(cache.stats().evictions()).isEqualTo(1_000_000 - 100);
    assertThat(Internals.tableCount(cache)).isLessThanOrEqualTo(200);
  }

  @Test
  void aHugeCapacityTakesNoMemoryUpFront() {
    cache = builder().size(Long.MAX_VALUE).build();
    LongStream.range(0, 1000).forEach(key -> cache.get(key % 500, k -> key));
    assertThat(cache.size()).isEqualTo(500);
  }

  @Test
  void weightsAreExactBeyondThirtyOneBits() {
    long giga = 1L << 30;
    cache = listening().maxWeight(10 * giga).weigher((key, value) -> value * giga).build();
    cache.put("a", 3L);
    cache.put("b", 3L);
    cache.put("a", 6L);
    assertThat(cache.snapshot().weight()).isEqualTo(9 * giga);
    cache.put("a", 1L);
    assertThat(cache.snapshot().weight()).isEqualTo(4 * giga);
    events.clear();
    cache.put("huge", 11L);
    cache.put("a", 12L);
    assertThat(cache.keys()).containsExactly("b");
    assertThat(events).containsExactly("huge=11 SIZE", "a=1 REPLACED", "a=12 SIZE");
  }

  @Test
  void anObjectThatHasOutgrownTheCacheIsReportedOnce() {
    long[] weight = {1};
    cache = listening().maxWeight(10).weigher((key, value) -> weight[0]).build();
    Long value = 7L;
    cache.put("a", value);
    weight[0] = 11;
    cache.put("a", value);
    assertThat(events).containsExactly("a=7 SIZE");
  }

  @Test
  void expiredEntriesGoBeforeLiveOnes() {
    cache = listening().size(10).expiry((key, value) -> Duration.ofSeconds(value)).build();
    for (int key = 0; key < 10; key++) {
      cache.put(key, key == 7 ? 1L : 100L);
    }
    IntStream.range(0, 5).forEach(i -> cache.get(7));
    ticker.advance(Duration.ofSeconds(1));
    cache.put("new", 100L);
    assertThat(events).containsExactly("7=1 EXPIRED");
    assertThat(cache.size()).isEqualTo(10);
  }

  @Test
  void aRefusedResizeChangesNothing() {
    cache = builder().size(3).build();
    cache.put("a", 1L);
    assertThatThrownBy(() -> cache.resize(-1))
        .hasMessage("size is '-1', but it must be at least 1");
    assertThatThrownBy(
            () ->
                cache.retune(
                    Tuning.keep().withSize(1).withPolicy(EvictionPolicy.LRU).withGhostRatio(0.5)))
        .hasMessage("ghostRatio is '0.5', but the policy lru does not use that setting");
    assertThat(cache.snapshot())
        .extracting(CacheSnapshot::policy, CacheSnapshot::capacity, CacheSnapshot::size)
        .containsExactly(policy, 3L, 1L);
  }

  @Test
  void aChangeOfPolicyKeepsEveryEntryThatFits() {
    cache = builder().size(100).build();
    for (EvictionPolicy next : EvictionPolicy.values()) {
      cache.retune(Tuning.keep().withPolicy(policy).withSize(100));
      LongStream.range(0, 500).forEach(i -> cache.get(i * i % 311, key -> i));
      List<Object> keys = cache.keys();
      assertThat(cache.retune(Tuning.keep().withPolicy(next))).isZero();
      assertThat(cache.keys()).containsExactlyInAnyOrderElementsOf(keys);
      Internals.assertConsistent(cache);
      assertThat(cache.retune(Tuning.keep().withPolicy(policy).withSize(40)))
          .isEqualTo(keys.size() - 40);
    }
  }

  @Test
  void everyValueIsReportedOnceUnderRandomWeightsExpiryAndRetuning() {
    Set<Long> held = new HashSet<>();
    List<Long> unknown = new ArrayList<>();
    cache =
        builder()
            .maxWeight(50)
            .weigher((key, value) -> value % 13)
            .ttl(Duration.ofNanos(400))
            .timeToIdle(Duration.ofNanos(150))
            .staleIfError(Duration.ofNanos(50))
            .removalListener(
                (key, value, cause) -> {
                  if (!held.remove(value)) {
                    unknown.add(value);
                  }
                })
            .build();
    Random random = new Random(policy.id().hashCode());
    for (long step = 0; step < 20_000; step++) {
      int key = random.nextInt(1 + random.nextInt(40));
      ticker.advance(Duration.ofNanos(random.nextInt(8)));
      switch (random.nextInt(random.nextInt(20) == 0 ? 8 : 5)) {
        case 0, 1 -> cache.get(key);
        case 5 -> cache.remove(key);
        case 6 -> cache.resize(1 + random.nextInt(100));
        case 7 -> cache.removeIf((k, value) -> value % 5 == 0);
        default -> {
          held.add(step);
          cache.put(key, step);
        }
      }
      if (step % 7 == 0) {
        Internals.assertConsistent(cache);
      }
    }
    cache.clear();
    assertThat(held).isEmpty();
    assertThat(unknown).isEmpty();
  }

  @Test
  void aListenerMayUseTheCacheOrThrow() {
    cache =
        builder()
            .size(2)
            .removalListener(
                (key, value, cause) -> {
                  events.add(key + " " + cache.size() + " " + cache.remove("other"));
                  throw new IllegalStateException();
                })
            .build();
    LongStream.range(0, 5).forEach(key -> cache.put(key, key));
    assertThat(events).hasSize(3).allMatch(event -> event.endsWith(" 2 false"));
  }

  @Test
  void mutatedKeysAreStillEvicted() {
    cache = builder().size(50).build();
    for (int i = 0; i < 2000; i++) {
      // Each of these lists has the same hash code.
      List<Integer> key = new ArrayList<>(List.of(i, -31 * i));
      cache.put(key, 1L);
      key.clear();
    }
    assertThat(cache.size()).isEqualTo(50);
    assertThat(Internals.tableCount(cache)).isLessThanOrEqualTo(100);
    cache.resize(1);
    assertThat(Internals.tableCount(cache)).isLessThanOrEqualTo(2);
    cache.clear();
  }

  @Test
  void thousandsOfKeysMayShareAHashCode() {
    cache = builder().size(5000).build();
    List<String> keys =
        IntStream.range(4096, 8192)
            .mapToObj(i -> Integer.toBinaryString(i).replace("0", "Aa").replace("1", "BB"))
            .toList();
    assertThat(keys.stream().map(String::hashCode).distinct()).hasSize(1);
    keys.forEach(key -> cache.put(key, 1L));
    cache.put("other", 2L);
    assertThat(keys).allMatch(cache::contains);
    assertThat(keys).allMatch(cache::remove);
    assertThat(cache.keys()).containsExactly("other");
  }
}
