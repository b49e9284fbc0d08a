package dev.twoq.cache;

import static org.assertj.core.api.Assertions.assertThat;

import dev.twoq.cache.internal.store.Internals;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The operations that take many slices, with other calls in between. */
@Tag("slow")
class LongOperationsTest {
  private static final int ENTRIES = 20_000;

  /**
   * The ticker is read before each slice and outside the lock, so it can stand in for another
   * thread, in the same places every time.
   */
  @ParameterizedTest
  @EnumSource
  void callsBetweenTheSlicesOfARetuneFindAWorkingCache(EvictionPolicy policy) {
    AtomicReference<Runnable> between = new AtomicReference<>();
    AtomicLong left = new AtomicLong();
    TwoQCache<Integer, Integer> cache =
        TwoQCache.<Integer, Integer>builder()
            .policy(policy)
            .maxWeight(ENTRIES)
            .weigher((key, value) -> 1 + value % 3)
            .ttl(Duration.ofHours(1))
            .removalListener((key, value, cause) -> left.incrementAndGet())
            .ticker(
                () -> {
                  Runnable calls = between.getAndSet(null);
                  if (calls != null) {
                    calls.run();
                    between.set(calls);
                  }
                  return 0;
                })
            .build();
    Random random = new Random(policy.id().hashCode());
    AtomicInteger version = new AtomicInteger();
    Runnable call =
        () -> {
          int key = random.nextInt(1 + random.nextInt(ENTRIES));
          switch (random.nextInt(8)) {
            case 0 -> cache.remove(key);
            case 1, 2, 3 -> cache.get(key);
            default -> cache.put(key, 1000 + version.incrementAndGet());
          }
        };
    AtomicInteger slices = new AtomicInteger();
    for (EvictionPolicy next : EvictionPolicy.values()) {
      cache.retune(Tuning.keep().withPolicy(policy).withSize(ENTRIES));
      IntStream.range(0, ENTRIES).forEach(i -> call.run());
      between.set(
          () -> {
            slices.incrementAndGet();
            IntStream.range(0, 50).forEach(i -> call.run());
          });
      cache.retune(Tuning.keep().withPolicy(next).withSize(ENTRIES / 4));
      between.set(null);
      assertThat(cache.snapshot())
          .extracting(CacheSnapshot::policy, CacheSnapshot::capacity)
          .containsExactly(next, ENTRIES / 4L);
      Internals.assertConsistent(cache);
    }
    assertThat(slices).hasValueGreaterThan(5 * EvictionPolicy.values().length);
    assertThat(left.get() + cache.size()).isEqualTo(version.get());
  }

  @ParameterizedTest
  @EnumSource
  void keysThatStayAreListedOnceWhileOthersComeAndGo(EvictionPolicy policy) throws Exception {
    TwoQCache<Integer, Integer> cache =
        TwoQCache.<Integer, Integer>builder().policy(policy).size(10 * ENTRIES).build();
    IntStream.range(0, ENTRIES / 4).forEach(key -> cache.put(key, key));
    AtomicBoolean done = new AtomicBoolean();
    Caller<Integer> other =
        new Caller<>(
            () -> {
              Random random = new Random(1);
              while (!done.get()) {
                // The table grows and shrinks, and hits move the entries that stay.
                for (int key = -1; key > -2 * ENTRIES; key--) {
                  cache.put(key, key);
                  cache.get(random.nextInt(ENTRIES / 4));
                }
                cache.removeIf((key, value) -> key < 0);
              }
              return 0;
            });
    try {
      for (int round = 0; round < 20; round++) {
        List<Integer> keys = cache.keys();
        assertThat(new HashSet<>(keys)).hasSameSizeAs(keys);
        assertThat(keys.stream().filter(key -> key >= 0).count()).isEqualTo(ENTRIES / 4);
        AtomicInteger tested = new AtomicInteger();
        cache.removeIf((key, value) -> key >= 0 && tested.incrementAndGet() < 0);
        assertThat(tested).hasValue(ENTRIES / 4);
        assertThat(IntStream.range(0, ENTRIES / 4).allMatch(cache::contains)).isTrue();
      }
    } finally {
      done.set(true);
    }
    other.result();
    Internals.assertConsistent(cache);
  }

  @Test
  void aLargeCacheListsItsKeysInOrder() {
    TwoQCache<Integer, Integer> cache = TwoQCache.<Integer, Integer>builder().size(ENTRIES).build();
    IntStream.range(0, ENTRIES).forEach(key -> cache.put((key + 5000) % ENTRIES, key));
    IntStream.range(0, 5000).forEach(cache::get);
    assertThat(cache.keys()).isEqualTo(IntStream.range(0, ENTRIES).boxed().toList());
  }

  @Test
  void aListenerMayMeasureACacheThatIsShrinking() {
    AtomicReference<TwoQCache<Integer, Integer>> cache = new AtomicReference<>();
    AtomicInteger sawTheEnd = new AtomicInteger();
    cache.set(
        TwoQCache.<Integer, Integer>builder()
            .size(ENTRIES)
            .removalListener((key, value, cause) -> sawTheEnd.addAndGet((int) cache.get().size()))
            .build());
    IntStream.range(0, ENTRIES).forEach(key -> cache.get().put(key, key));
    assertThat(cache.get().resize(1)).isEqualTo(ENTRIES - 1);
    assertThat(sawTheEnd).hasValue(ENTRIES - 1);
  }
}
