package dev.twoq.cache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.twoq.cache.internal.store.Internals;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** One cache under its own {@code maxMemory}. */
class MemoryBoundTest {
  @ParameterizedTest
  @EnumSource
  void holdsItsBoundAndOnlyRightValuesThroughAnyOperations(EvictionPolicy policy) {
    Random random = new Random(policy.id().hashCode());
    FakeTicker ticker = new FakeTicker(0);
    TwoQCacheBuilder<Integer, byte[]> builder =
        TwoQCache.<Integer, byte[]>builder().policy(policy).maxMemory(50_000).ticker(ticker);
    TwoQCache<Integer, byte[]> cache =
        (random.nextBoolean() ? builder.ttl(Duration.ofNanos(3000)) : builder).build();
    Map<Integer, byte[]> latest = new HashMap<>();
    for (int step = 0; step < 10_000; step++) {
      ticker.advance(Duration.ofNanos(1));
      int key = random.nextInt(1 + random.nextInt(2000));
      int choice = random.nextInt(1000);
      if (choice < 500) {
        latest.put(key, new byte[random.nextInt(random.nextInt(200) == 0 ? 70_000 : 100)]);
        cache.put(key, latest.get(key));
      } else if (choice < 960) {
        byte[] value = cache.get(key);
        assertThat(value == null || value == latest.get(key)).isTrue();
      } else if (choice < 995) {
        latest.remove(key);
        cache.remove(key);
      } else if (choice < 998) {
        long before = cache.size();
        assertThat(cache.resize(5000 + random.nextInt(100_000))).isEqualTo(before - cache.size());
      } else {
        cache.retune(
            Tuning.keep()
                .withPolicy(
                    random.nextBoolean()
                        ? policy
                        : List.of(EvictionPolicy.values()).get(key % 11)));
      }
      if (step % 10 == 0) {
        Internals.assertConsistent(cache);
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  void fillsItsBoundAndStaysFullWhenMadeMuchSmaller(EvictionPolicy policy) {
    TwoQCache<Integer, Integer> cache =
        TwoQCache.<Integer, Integer>builder().policy(policy).maxMemory(2 << 20).build();
    for (int key = 0; key < 60_000; key++) {
      cache.put(key, -key);
    }
    assertThat(cache.capacity()).isEqualTo(2 << 20);
    assertThat(cache.snapshot().bytes().orElseThrow()).isBetween(2_000_000L, 2L << 20);
    cache.resize(100_000);
    assertThat(cache.snapshot().bytes().orElseThrow()).isBetween(85_000L, 100_000L);
    assertThat(cache.snapshot().share()).isEmpty();
  }

  @ParameterizedTest
  @EnumSource(names = "TINYLFU", mode = EnumSource.Mode.EXCLUDE)
  void anEntryJustBelowTheBoundDisplacesEvenTheGhosts(EvictionPolicy policy) {
    TwoQCache<Integer, byte[]> cache =
        TwoQCache.<Integer, byte[]>builder().policy(policy).maxMemory(100_000).build();
    for (int key = 0; key < 5000; key++) {
      cache.put(key, new byte[0]);
    }
    cache.put(-1, new byte[98_000]);
    assertThat(cache.contains(-1)).isTrue();
    Internals.assertConsistent(cache);
  }

  @Test
  void anEntryAboveTheBoundEvictsNothing() {
    TwoQCache<Integer, byte[]> cache =
        TwoQCache.<Integer, byte[]>builder().maxMemory(10_000).build();
    cache.put(1, new byte[10]);
    cache.put(2, new byte[10_000]);
    assertThat(cache.keys()).containsExactly(1);
  }

  @Test
  void aBoundOutOfRangeIsRefusedAndNothingChanges() {
    long heap = Runtime.getRuntime().maxMemory();
    TwoQCache<Object, Object> cache = TwoQCache.builder().maxMemory(10_000).build();
    for (long bytes : new long[] {-1, 25, heap + 1}) {
      assertThatThrownBy(() -> TwoQCache.builder().maxMemory(bytes))
          .hasMessageStartingWith(
              "maxMemory is '" + bytes + "', but it must be from 4KB to the size of the heap");
      assertThatThrownBy(() -> MemoryBudget.of(bytes)).hasMessageContaining("from 64KB");
      assertThatThrownBy(() -> cache.resize(bytes)).isInstanceOf(InvalidSettingException.class);
    }
    assertThatThrownBy(
            () ->
                cache.retune(
                    Tuning.keep()
                        .withSize(20_000)
                        .withPolicy(EvictionPolicy.LRU)
                        .withGhostRatio(1)))
        .isInstanceOf(InvalidSettingException.class);
    assertThat(cache.capacity()).isEqualTo(10_000);
  }

  @Test
  void theLastBoundGivenCounts() {
    MemoryBudget budget = MemoryBudget.of(1 << 20);
    assertThat(TwoQCache.builder().budget(budget).size(5).build().snapshot().bytes()).isEmpty();
    assertThat(TwoQCache.builder().budget(budget).maxMemory(5000).build().capacity())
        .isEqualTo(5000);
    assertThat(TwoQCache.builder().size(5).budget(budget).build().snapshot().share()).isPresent();
  }
}
