package dev.twoq.cache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.twoq.cache.internal.store.Internals;
import java.lang.ref.WeakReference;
import java.time.Duration;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Caches that share a budget. The clock moves only while they load. */
class BudgetTest {
  private static final long BYTES = 1 << 20;

  private final MemoryBudget budget = MemoryBudget.of(BYTES);
  private final FakeTicker ticker = new FakeTicker(0);
  private final Random random = new Random(1);

  private TwoQCacheBuilder<Integer, byte[]> builder() {
    return TwoQCache.<Integer, byte[]>builder().budget(budget).ticker(ticker);
  }

  private void load(TwoQCache<Integer, byte[]> cache, int key, int bytes, int millis) {
    cache.get(
        key,
        unused -> {
          ticker.advance(Duration.ofMillis(millis));
          return new byte[bytes];
        });
  }

  private static void repeat(int times, IntConsumer step) {
    IntStream.range(0, times).forEach(step);
  }

  private static double share(TwoQCache<?, ?> cache) {
    return cache.snapshot().share().orElseThrow();
  }

  private static long bytes(List<? extends TwoQCache<?, ?>> caches) {
    return caches.stream().mapToLong(cache -> cache.snapshot().bytes().orElseThrow()).sum();
  }

  @ParameterizedTest
  @EnumSource
  void memoryFollowsTheDearerLoadThereAndBack(EvictionPolicy policy) {
    var a = builder().policy(policy).build();
    var b = builder().policy(policy).build();
    for (var dear : List.of(a, b, a)) {
      repeat(
          15_000,
          i ->
              List.of(a, b)
                  .forEach(
                      cache -> load(cache, random.nextInt(1500), 900, cache == dear ? 20 : 1)));
      assertThat(share(dear)).isGreaterThan(0.85);
      assertThat(bytes(List.of(a, b))).isBetween(BYTES * 9 / 10, BYTES);
    }
  }

  @Test
  void aFullCacheStopsAskingAlsoAfterTheControllerHasGrown() throws Exception {
    var cache = builder().build();
    for (int thread = 0; thread < 3; thread++) {
      // Each writing thread adds a counter to the controller.
      new Caller<>(
              () -> {
                repeat(20_000, i -> load(cache, random.nextInt(), 100, 1));
                return true;
              })
          .result();
    }
    assertThat(Internals.asksForMemory(cache)).isFalse();
  }

  @Test
  void atEqualCostTheSmallerValuesGetAllThatTheyNeed() {
    var small = builder().build();
    var large = builder().build();
    repeat(
        50_000,
        i -> {
          load(small, random.nextInt(2400), 200, 5);
          load(large, random.nextInt(2400), 5000, 5);
        });
    assertThat(small.size()).isGreaterThan(2300);
    assertThat(share(large)).isGreaterThan(0.1);
  }

  @Test
  void aScanWinsNothingHoweverDearAndALoopIsSeenBeyondItsCliff() {
    var scan = builder().build();
    var loop = builder().policy(EvictionPolicy.LRU).build();
    repeat(2000, i -> load(scan, -i, 900, 100));
    IntConsumer step =
        i -> {
          load(scan, random.nextInt(), 900, 100);
          load(loop, i % 750, 900, 1);
        };
    repeat(15_000, step);
    long misses = loop.stats().misses();
    repeat(15_000, step);
    assertThat(loop.stats().misses()).isEqualTo(misses);
  }

  @ParameterizedTest
  @CsvSource({"2, 52, 0", "2, 75, 0", "2, 75, 5", "10, 12, 0", "10, 40, 5", "30, 6, 0", "30, 6, 5"})
  void oneHotValueWinsRoomForItselfAboveAnEvenShare(int caches, int percent, int scansBetween) {
    var scans = Stream.generate(() -> builder().build()).limit(caches - 1).toList();
    IntConsumer scan = i -> load(scans.get(i % scans.size()), random.nextInt(), 900, 1);
    repeat(10_000, scan);
    var all = builder().build();
    repeat(
        3000,
        i -> {
          load(all, 0, (int) (BYTES * percent / 100), 5);
          repeat(scansBetween, j -> scan.accept(i + j));
        });
    assertThat(all.stats().misses()).isLessThan(300);
    assertThat(bytes(scans) + bytes(List.of(all))).isLessThanOrEqualTo(BYTES);
  }

  @Test
  void reuseAfterExpiryIsWorthNothing() {
    var brief = builder().ttl(Duration.ofMillis(100)).staleIfError(Duration.ofDays(1)).build();
    var lasting = builder().build();
    repeat(
        20_000,
        i -> {
          load(brief, random.nextInt(1000), 900, 50);
          load(lasting, random.nextInt(1500), 900, 1);
        });
    assertThat(share(lasting)).isGreaterThan(0.85);
  }

  @Test
  void roomThatOneDoesNotUseIsFreeForTheOthers() {
    var few = builder().build();
    var many = builder().build();
    var never = builder().build();
    repeat(
        5000,
        i -> {
          load(few, i % 10, 100, 1000);
          load(many, i, 900, 1);
        });
    assertThat(share(many)).isGreaterThan(0.93);
    assertThat(few.size()).isEqualTo(10);
    many.clear();
    repeat(2000, i -> never.put(i, new byte[900]));
    assertThat(share(never)).isGreaterThan(0.93);
  }

  @Test
  void aNewOrRevivingCacheWinsItsShareAndAnIdleOneLosesIt() {
    var first = builder().build();
    var second = builder().build();
    for (var active : List.of(first, second, first)) {
      repeat(30_000, i -> load(active, random.nextInt(1500), 900, 1));
      assertThat(share(active)).isGreaterThan(0.85);
    }
  }

  @Test
  void aCacheThatOnlyHitsKeepsWhatItNeedsBesideOneThatMisses() {
    var hot = builder().build();
    var hungry = builder().build();
    IntConsumer step =
        i -> {
          repeat(20, j -> load(hot, random.nextInt(600), 900, 1));
          load(hungry, random.nextInt(5000), 900, 5);
        };
    repeat(10_000, step);
    long misses = hot.stats().misses();
    repeat(40_000, step);
    assertThat(hot.stats().misses() - misses).isLessThan(800);
  }

  @Test
  void steadyTrafficMovesLittleAndTheClockNothing() {
    var caches = Stream.generate(() -> builder().build()).limit(3).toList();
    IntConsumer step =
        i ->
            load(
                caches.get(i % 3), (int) (5000 * Math.pow(random.nextDouble(), 3)), 400, 1 + i % 3);
    repeat(100_000, step);
    DoubleSummaryStatistics shares = new DoubleSummaryStatistics();
    double moved = 0;
    for (int round = 0; round < 100; round++) {
      double before = share(caches.get(2));
      repeat(3000, step);
      shares.accept(share(caches.get(2)));
      moved += Math.abs(share(caches.get(2)) - before);
    }
    assertThat(shares.getMax() - shares.getMin()).isLessThan(0.1);
    assertThat(moved).as("while the caches load 80 times the budget").isLessThan(0.3);
    List<Double> before = caches.stream().map(BudgetTest::share).toList();
    ticker.advance(Duration.ofDays(365));
    assertThat(caches.stream().map(BudgetTest::share)).isEqualTo(before);
  }

  @Test
  void evenAWorthlessCacheKeepsWhatWasJustPut() {
    var useful = builder().build();
    var worthless = builder().build();
    repeat(
        20_000,
        i -> {
          load(useful, random.nextInt(1500), 900, 10);
          worthless.put(i, new byte[10]);
        });
    worthless.put(-1, new byte[60_000]);
    assertThat(worthless.contains(-1)).isTrue();
    long held = useful.size();
    worthless.put(-2, new byte[(int) BYTES]);
    assertThat(useful.size()).as("an entry that cannot fit evicts nothing").isEqualTo(held);
  }

  @Test
  void largeValuesThatNeverReturnDoNotKeepFlushingAUsefulCache() {
    var useful = builder().build();
    var worthless = builder().build();
    IntConsumer step =
        i -> {
          load(useful, random.nextInt(850), 900, 10);
          if (i % 100 == 0) {
            load(worthless, random.nextInt(), 400_000, 0);
          }
        };
    repeat(20_000, step);
    long misses = useful.stats().misses();
    repeat(20_000, step);
    assertThat(useful.stats().misses() - misses).isLessThan(200);
  }

  @ParameterizedTest
  @ValueSource(strings = {"clear", "removeIf", "expiry"})
  void roomThatComesFreeServesTheVeryNextWrite(String way) {
    var small = builder().build();
    var large = builder().ttl(Duration.ofDays(1)).build();
    small.put(0, new byte[1]);
    repeat(20_000, i -> load(large, random.nextInt(1500), 900, 10));
    switch (way) {
      case "clear" -> large.clear();
      case "removeIf" -> large.removeIf((key, value) -> true);
      default -> {
        ticker.advance(Duration.ofDays(2));
        // With no timer, this is what releases them.
        assertThat(large.size()).isZero();
      }
    }
    repeat(3, i -> small.put(i, new byte[250_000]));
    assertThat(small.size()).isEqualTo(3);
    assertThat(large.size()).isZero();
  }

  @Test
  void writersThatMeetEvictNothingWhileMemoryIsFree() {
    for (int run = 0; run < 300; run++) {
      var cache =
          TwoQCache.builder()
              .budget(MemoryBudget.of(64 << 20))
              .weigher((key, value) -> 100_000)
              .build();
      IntStream.range(0, 400).parallel().forEach(key -> cache.put(key, key));
      assertThat(cache.size()).isEqualTo(400);
    }
  }

  @Test
  void aValueThatReplacesAnotherTakesNothingFromTheNeighbours() {
    var neighbour = builder().build();
    var cache = builder().build();
    cache.put(0, new byte[250_000]);
    repeat(700, i -> neighbour.put(i, new byte[900]));
    cache.put(0, new byte[250_000]);
    cache.putIfAbsent(0, new byte[480_000]);
    assertThat(neighbour.size()).isEqualTo(700);
  }

  @Test
  void aDearCacheThatHasFallenSilentSoonGivesWay() {
    var dear = builder().build();
    var busy = builder().build();
    repeat(20_000, i -> load(dear, random.nextInt(1000), 900, 50));
    repeat(12_000, i -> load(busy, random.nextInt(900), 900, 1));
    assertThat(share(busy)).isGreaterThan(0.8);
    repeat(6000, i -> load(busy, random.nextInt(900), 900, 1));
    assertThat(busy.size()).isEqualTo(900);
  }

  @Test
  void soDoesOneThatHasOnlyFallenQuiet() {
    var quiet = builder().build();
    var busy = builder().build();
    repeat(40_000, i -> load(quiet, random.nextInt(1000), 900, 5));
    repeat(
        16_000,
        i -> {
          load(busy, random.nextInt(900), 900, 1);
          if (i % 20 == 0) {
            load(quiet, i % 3, 900, 5);
          }
        });
    assertThat(share(busy)).isGreaterThan(0.75);
  }

  @ParameterizedTest
  @ValueSource(ints = {100, 300, 1000, 4000})
  void aDearCacheWhoseTrafficComesInBurstsKeepsItsEntriesBetweenThem(int burst) {
    var bursty = builder().build();
    var steady = builder().build();
    IntConsumer step =
        i -> {
          load(steady, random.nextInt(1500), 900, 1);
          if (i / burst % 2 == 0) {
            load(bursty, random.nextInt(700), 900, 20);
          }
        };
    repeat(40_000, step);
    long misses = bursty.stats().misses();
    repeat(40_000, step);
    assertThat(bursty.stats().misses() - misses).isLessThan(1500);
  }

  @ParameterizedTest
  @CsvSource({"1500, 1, 4000, true", "100000000, 50, 3000, true", "900, 500, 4000, false"})
  void inItsFirstPauseACacheKeepsItsEntriesUnlessAnotherGainsMore(
      int othersKeys, int othersMillis, int pause, boolean keeps) {
    var bursty = builder().build();
    var other = builder().build();
    repeat(
        10_000,
        i -> {
          load(bursty, random.nextInt(700), 900, 20);
          load(other, random.nextInt(othersKeys), 900, 1);
        });
    assertThat(bursty.size()).isEqualTo(700);

    repeat(pause, i -> load(other, random.nextInt(othersKeys), 900, othersMillis));

    assertThat(bursty.size()).isBetween(keeps ? 680L : 0, keeps ? 700L : 250);
  }

  @Test
  void theSumHoldsAfterEveryOperation() {
    var caches =
        Stream.of(EvictionPolicy.values())
            .map(
                policy ->
                    (random.nextBoolean()
                            ? builder()
                            : builder().ttl(Duration.ofSeconds(5)).advisor(true))
                        .policy(policy)
                        .build())
            .toList();
    for (int step = 0; step < 20_000; step++) {
      operate(caches, random);
      assertThat(bytes(caches)).isLessThanOrEqualTo(BYTES);
    }
    caches.forEach(Internals::assertConsistent);
  }

  private void operate(List<TwoQCache<Integer, byte[]>> caches, Random dice) {
    var cache = caches.get(dice.nextInt(1 + dice.nextInt(caches.size())));
    int key = dice.nextInt(1 + dice.nextInt(1000));
    int bytes = dice.nextInt(dice.nextInt(300) == 0 ? 200_000 : 2000);
    int choice = dice.nextInt(1000);
    if (choice < 700) {
      load(cache, key, bytes, key % 5);
    } else if (choice < 850) {
      cache.put(key, new byte[bytes]);
    } else if (choice < 950) {
      cache.putIfAbsent(key, new byte[bytes]);
    } else if (choice < 997) {
      cache.remove(key);
    } else if (choice < 998) {
      cache.clear();
    } else {
      cache.retune(Tuning.keep().withPolicy(List.of(EvictionPolicy.values()).get(key % 11)));
    }
  }

  @Test
  void threadsAndListenersThatWriteToEachOthersCachesNeitherHangNorOverspend() {
    List<TwoQCache<Integer, byte[]>> caches = new ArrayList<>();
    AtomicLong evicted = new AtomicLong();
    for (int i = 0; i < 5; i++) {
      int next = (i + 1) % 5;
      caches.add(
          builder()
              .removalListener(
                  (key, value, cause) -> {
                    if (cause == RemovalCause.SIZE && evicted.incrementAndGet() % 50 == 0) {
                      load(caches.get(next), key, 10, 1);
                    }
                  })
              .build());
    }
    IntStream.range(0, 4)
        .mapToObj(Random::new)
        .map(
            dice ->
                CompletableFuture.runAsync(
                    () -> repeat(50_000, i -> operate(caches, dice)),
                    task -> new Thread(task).start()))
        .toList()
        .forEach(CompletableFuture::join);
    caches.forEach(Internals::assertConsistent);
    assertThat(caches.stream().mapToLong(TwoQCache::capacity).sum()).isLessThanOrEqualTo(BYTES);
    assertThat(caches.stream().mapToLong(cache -> cache.stats().evictions()).sum())
        .isEqualTo(evicted.get());
  }

  @Test
  void theListenerOfACacheThatGivesWayRunsOnceTheLoadHasEnded() {
    var taker = builder().build();
    AtomicInteger loading = new AtomicInteger(-1);
    List<Boolean> stored = new ArrayList<>();
    var giver =
        builder()
            .removalListener(
                (key, value, cause) ->
                    stored.add(loading.get() < 0 || taker.contains(loading.get())))
            .build();
    repeat(1500, i -> giver.put(i, new byte[900]));
    stored.clear();
    repeat(200, i -> load(taker, loading.incrementAndGet(), 900, 1));
    assertThat(stored).hasSizeGreaterThan(150).containsOnly(true);
  }

  @Test
  void aCacheThatIsDroppedIsCollectedAndItsMemoryReturns() {
    var dropped = builder().build();
    for (int i = 0; i < 2000; i++) {
      load(dropped, i % 900, 900, 1000);
    }
    WeakReference<byte[]> value = new WeakReference<>(dropped.get(5));
    dropped = null;
    Garbage.collectUntil(() -> value.get() == null);
    var next = builder().build();
    repeat(1500, i -> next.put(i, new byte[900]));
    assertThat(share(next)).isGreaterThan(0.95);
  }

  @Test
  void cachesBeyondWhatTheBudgetCanKeepTrackOfKeepNothing() {
    var caches = Stream.generate(() -> builder().build()).limit(130).toList();
    repeat(20_000, i -> caches.get(i % 130).put(i, new byte[300]));
    assertThat(caches.subList(0, 128)).allMatch(cache -> cache.size() > 0);
    assertThat(caches.subList(128, 130)).allMatch(cache -> cache.size() == 0);
    assertThat(bytes(caches)).isBetween(BYTES * 6 / 10, BYTES);
  }

  @Test
  void itsSizeIsTheBudgetsToSetAndTheAdvisorLeavesItAlone() {
    var cache = builder().advisor(true).build();
    for (int round = 0; round < 2; round++) {
      repeat(100_000, i -> load(cache, random.nextInt(3000), 900, 1));
      assertThat(
              cache
                  .advice()
                  .orElseThrow()
                  .recommendation()
                  .filter(best -> best.change().size().isPresent()))
          .isEmpty();
    }
    assertThat(cache.advice().orElseThrow().ready()).isTrue();
    assertThatThrownBy(() -> cache.resize(50_000))
        .hasMessage(
            "size is '50000', but this cache takes its size from the memory budget that it shares");
    cache.retune(Tuning.keep().withPolicy(EvictionPolicy.LRU));
    assertThat(share(cache)).isGreaterThan(0.95);
  }
}
