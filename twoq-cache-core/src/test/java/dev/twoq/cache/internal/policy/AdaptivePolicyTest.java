package dev.twoq.cache.internal.policy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.twoq.cache.EvictionPolicy;
import dev.twoq.cache.QueueOccupancy;
import dev.twoq.cache.Tuning;
import dev.twoq.cache.TwoQCache;
import dev.twoq.cache.internal.store.Internals;
import java.util.List;
import java.util.Random;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AdaptivePolicyTest {
  private static final int SIZE = 1000;
  private final TwoQCache<Integer, Integer> cache =
      TwoQCache.<Integer, Integer>builder().size(SIZE).policy(EvictionPolicy.ADAPTIVE).build();

  private double hitRatio(int requests, IntUnaryOperator keyAt) {
    long before = cache.stats().hits();
    IntStream.range(0, requests).forEach(i -> cache.get(keyAt.applyAsInt(i), key -> key));
    Internals.assertConsistent(cache);
    return (double) (cache.stats().hits() - before) / requests;
  }

  private long recentTarget() {
    return cache.snapshot().queues().get("recent").target();
  }

  @Test
  void holdsOnToPartOfALoopLargerThanTheCache() {
    assertThat(hitRatio(100_000, i -> i % 2000)).isGreaterThan(0.47);
  }

  @Test
  void closesTheGateOnSweepsThatRunForwardAndBack() {
    // The best possible is 0.8, less the first pass.
    assertThat(hitRatio(200_000, i -> i % 2500 < 1250 ? i % 2500 : 2499 - i % 2500))
        .isGreaterThan(0.77);
    cache.resize(8000);
    assertThat(hitRatio(1_600_000, i -> i % 20_000 < 10_000 ? i % 20_000 : 19_999 - i % 20_000))
        .isGreaterThan(0.77);
  }

  @Test
  void losesLittleAtTheFirstTurnsOfASweep() {
    // Nine of the ten passes can hit a third of their keys.
    assertThat(hitRatio(30_000, i -> Math.abs(3000 - i % 6000))).isGreaterThan(0.28);
  }

  @Test
  void followsWorkingSetsThatReplaceEachOtherAndThenResistsAScanAgain() {
    IntUnaryOperator loops = i -> i % 950 + i / 3800 * 950;
    // LRU has 0.75, also while the first few sets teach us.
    assertThat(hitRatio(19_000, loops)).isGreaterThan(0.5);
    assertThat(hitRatio(76_000, i -> loops.applyAsInt(19_000 + i))).isGreaterThan(0.72);

    hitRatio(20_000, i -> i % 2 == 0 ? -1 - i % 1000 : 100_000 + i);
    hitRatio(5000, i -> 200_000 + i);
    assertThat(hitRatio(500, i -> -1 - 2 * i)).isGreaterThan(0.95);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void aScanDoesNotFlushAHotSetThatHasJustChanged(int changes) {
    hitRatio(5000, i -> -1 - i % 1000);
    hitRatio(changes * 2000, i -> i % 500 + i / 2000 * 500);
    hitRatio(25_000, i -> 100_000 + i);
    assertThat(hitRatio(500, i -> (changes - 1) * 500 + i)).isGreaterThan(0.9);
  }

  @Test
  void growsRecentInARecencyPhaseAndShrinksItAfterwards() {
    Random random = new Random(1);
    assertThat(recentTarget()).isEqualTo(10);
    hitRatio(100_000, i -> i % 2 == 0 ? i : i - 1 - 2 * random.nextInt(150));
    assertThat(recentTarget()).isGreaterThan(100);
    hitRatio(300_000, i -> -1000 - i);
    assertThat(recentTarget()).isEqualTo(5);
  }

  @Test
  void growsRecentForKeysThatAreUsedTwiceFarApart() {
    for (int distance : new int[] {100, 300}) {
      cache.clear();
      IntUnaryOperator pairs = i -> i / 2 + (i % 2 == 0 ? distance : 0);
      hitRatio(100_000, pairs);
      assertThat(hitRatio(20_000, i -> pairs.applyAsInt(100_000 + i))).isGreaterThan(0.45);
    }
  }

  @Test
  void aKeyThatWasRemovedNeedNotProveItselfAgain() {
    hitRatio(30_000, i -> i % 2 == 0 ? i % 200 : 1000 + i);
    cache.remove(0);
    cache.put(-1, 0);
    cache.put(0, 0);
    hitRatio(SIZE, i -> -2 - i);
    assertThat(cache.contains(0)).isTrue();
    assertThat(cache.contains(-1)).isFalse();
  }

  @Test
  void aScanOfHeavyEntriesLeavesTheHotOnes() {
    TwoQCache<Integer, Integer> weighted =
        TwoQCache.<Integer, Integer>builder()
            .maxWeight(SIZE)
            .weigher((key, value) -> key % 2 == 1 && key > SIZE ? 40 : 10)
            .policy(EvictionPolicy.ADAPTIVE)
            .build();
    IntStream.range(0, 4000).forEach(i -> weighted.get(i % 90, key -> key));
    IntStream.range(0, 1000).forEach(i -> weighted.get(2 * SIZE + i, key -> key));
    assertThat(weighted.keys()).containsAll(IntStream.range(0, 90).boxed().toList());
  }

  @Test
  void theRoomKeptForOneHeavyEntryGoesBackOnceLightOnesFollow() {
    RecentTarget target = new RecentTarget();
    target.configure(RecentTarget.DEFAULT_START, SIZE);
    target.arriving(50);
    target.evictedFromRecent(1);
    assertThat(target.weight()).isEqualTo(98);
    for (int i = 0; i < 50_000; i++) {
      target.arriving(1);
      target.evictedFromRecent(1);
    }
    assertThat(target.weight()).isLessThan(10);
  }

  @Test
  void oneHeavyKeyThatReturnsMovesTheTargetLikeAFewLightOnes() {
    RecentTarget target = new RecentTarget();
    target.configure(RecentTarget.DEFAULT_START, 100 * SIZE);
    IntStream.range(0, 100).forEach(i -> target.arriving(10));
    for (int i = 0; i < 3; i++) {
      target.arriving(40 * SIZE);
      target.justMissedRecent(40 * SIZE);
    }
    assertThat(target.weight()).isLessThan(12 * SIZE);
  }

  @Test
  void replacesADeadWorkingSetWithALoopTooLongForTheGhosts() {
    hitRatio(10_000, i -> i % 990);
    hitRatio(100_000, i -> 1000 + i % 10_000);
    assertThat(hitRatio(100_000, i -> 1000 + i % 10_000)).isGreaterThan(0.09);
  }

  @Test
  void aBurstOfHitsDoesNotPromote() {
    hitRatio(SIZE, i -> -1 - i);
    hitRatio(30_000, i -> i / 3);
    assertThat(cache.snapshot().stats().promotions()).isZero();
  }

  @Test
  void givenRatiosAreTheStartingTargetAndTheGhostsReach() {
    cache.retune(Tuning.keep().withRecentRatio(0.3).withGhostRatio(0.5));
    assertThat(cache.snapshot().queues())
        .containsEntry("recent", new QueueOccupancy(0, 300))
        .containsEntry("ghost", new QueueOccupancy(0, 500));
  }

  @Test
  void onePutMovesABoundedNumberOfEntriesWhenAllHaveBeenHit() {
    cache.retune(Tuning.keep().withSize(20_000).withRecentRatio(0.5));
    hitRatio(60_000, i -> i % 20_000);
    long before = cache.snapshot().stats().promotions();
    List<Object> frequent = Internals.queues(cache).get(2);
    cache.put(-1, -1);
    assertThat(cache.snapshot().stats().promotions() - before)
        .isBetween(1L, (long) AdaptivePolicy.MAX_STEPS);
    assertThat(frequent.indexOf(Internals.queues(cache).get(2).get(0)))
        .isBetween(1, 2 * AdaptivePolicy.MAX_STEPS);
  }

  @Test
  void ghostsKeepNoKey() {
    hitRatio(50_000, i -> i);
    assertThat(cache.snapshot().queues().get("ghost").size()).isGreaterThan(2 * SIZE);
    assertThat(Internals.tableCount(cache)).isEqualTo(SIZE);
  }
}
