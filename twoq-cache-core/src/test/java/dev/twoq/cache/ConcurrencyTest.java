package dev.twoq.cache;

import static org.assertj.core.api.Assertions.assertThat;

import dev.twoq.cache.internal.store.Internals;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class ConcurrencyTest {
  @Test
  void aReaderNeverMissesAKeyWhileTheTableGrowsAndShrinks() throws Exception {
    TwoQCache<Long, Long> cache =
        TwoQCache.<Long, Long>builder().size(1_000_000).policy(EvictionPolicy.ADAPTIVE).build();
    long[] pinned = new Random(1).longs(64).toArray();
    Arrays.stream(pinned).forEach(key -> cache.put(key, key));
    AtomicBoolean done = new AtomicBoolean();
    Caller<Long> reader =
        new Caller<>(
            () -> {
              long missed = 0;
              while (!done.get()) {
                missed += Arrays.stream(pinned).filter(key -> !cache.contains(key)).count();
              }
              return missed;
            });
    for (int round = 0; round < 1000; round++) {
      long[] keys = new Random(round + 2).longs(2000).toArray();
      Arrays.stream(keys).forEach(key -> cache.put(key, key));
      Arrays.stream(keys).forEach(cache::remove);
      cache.resize(1_000_000);
    }
    done.set(true);
    assertThat(reader.result()).isZero();
    Internals.assertConsistent(cache);
  }

  @ParameterizedTest
  @EnumSource(EvictionPolicy.class)
  void resizingUnderLoadHoldsTheBoundAndReportsEachValueOnce(EvictionPolicy policy)
      throws Exception {
    LongAdder removedSum = new LongAdder();
    TwoQCache<Integer, Long> cache =
        TwoQCache.<Integer, Long>builder()
            .size(100)
            .policy(policy)
            .removalListener((key, value, cause) -> removedSum.add(value))
            .build();
    List<Long> putSums =
        Caller.race(
            4,
            id -> {
              Random random = new Random(id);
              long sum = 0;
              for (int i = 0; i < 50_000; i++) {
                long value = random.nextLong();
                cache.put(random.nextInt(150), value);
                sum += value;
                cache.get(random.nextInt(150));
                if (id == 0 && i % 500 == 0) {
                  cache.resize(i % 1000 == 0 ? 1 : 100);
                  assertThat(cache.size()).isLessThanOrEqualTo(cache.capacity());
                }
              }
              return sum;
            });
    Internals.assertConsistent(cache);
    cache.clear();
    assertThat(removedSum.sum()).isEqualTo(putSums.stream().mapToLong(Long::longValue).sum());
  }

  @Test
  void callsThatDoNotOverlapKeepTheirOrderAcrossThreads() throws Exception {
    TwoQCache<Integer, Integer> cache =
        TwoQCache.<Integer, Integer>builder().policy(EvictionPolicy.LRU).build();
    IntStream.range(0, 20).forEach(key -> cache.put(key, key));
    List<Integer> order = IntStream.range(0, 20).map(i -> i * 7 % 20).boxed().toList();
    for (Integer key : order) {
      new Caller<>(() -> cache.get(key)).result();
    }
    assertThat(cache.keys()).isEqualTo(order);
  }

  @Test
  @org.junit.jupiter.api.condition.EnabledForJreRange(minVersion = 21)
  void tenThousandVirtualThreadsBlockInLoadersAtOnce() throws Exception {
    TwoQCache<Integer, Integer> cache = TwoQCache.<Integer, Integer>builder().size(1000).build();
    ExecutorService threads =
        (ExecutorService) Executors.class.getMethod("newVirtualThreadPerTaskExecutor").invoke(null);
    // With a few carriers, this latch opens only if no blocked loader pins one.
    CountDownLatch allLoading = new CountDownLatch(5000);
    List<Future<Boolean>> callers =
        IntStream.range(0, 10_000)
            .mapToObj(
                i ->
                    threads.submit(
                        () -> {
                          int key = i / 2;
                          return key
                              == cache.get(
                                  key,
                                  k -> {
                                    allLoading.countDown();
                                    allLoading.await();
                                    return k;
                                  });
                        }))
            .toList();
    for (Future<Boolean> caller : callers) {
      assertThat(caller.get(2, TimeUnit.MINUTES)).isTrue();
    }
    threads.shutdown();
    Internals.assertConsistent(cache);
  }

  @Test
  void aContendedPutIsMadeOnceAndVisibleWhenItReturns() throws Exception {
    TwoQCache<Integer, Integer> cache =
        TwoQCache.<Integer, Integer>builder().size(1_000_000).build();
    assertThat(
            Caller.race(
                4,
                id ->
                    IntStream.range(0, 100_000)
                        .map(i -> 4 * i + id)
                        .filter(
                            key -> {
                              cache.put(key, key);
                              return !cache.contains(key);
                            })
                        .count()))
        .containsOnly(0L);
    assertThat(cache.stats().puts()).isEqualTo(400_000);
    Internals.assertConsistent(cache);
  }

  @Test
  void contentionLosesNoPromotion() throws Exception {
    TwoQCache<Integer, Integer> cache = TwoQCache.<Integer, Integer>builder().size(1000).build();
    IntStream.range(0, 400).forEach(key -> cache.put(key, key));
    Caller.race(
        4,
        id ->
            IntStream.range(0, 1_000_000)
                .map(i -> cache.get(i < 999_900 ? id : 100 * id + i % 100))
                .sum());
    IntStream.range(1000, 11_000).forEach(key -> cache.put(key, key));
    assertThat(IntStream.range(0, 400).filter(cache::contains).count()).isEqualTo(400);
    Internals.assertConsistent(cache);
  }
}
