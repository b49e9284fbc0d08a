package dev.twoq.cache;

import static org.assertj.core.api.Assertions.assertThat;

import dev.twoq.cache.internal.seam.Engine;
import dev.twoq.cache.internal.seam.Miss;
import dev.twoq.cache.internal.store.Internals;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The seam's misses, which are completed later. */
class MissTest {
  private final FakeTicker ticker = new FakeTicker(0);

  private record Open(int key, int step, Miss<Object> miss) {}

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void behavesAsItsModel(boolean timed) {
    TwoQCacheBuilder<Object, Object> builder = TwoQCache.builder().ticker(ticker);
    TwoQCache<Object, Object> cache = (timed ? builder.ttl(Duration.ofHours(1)) : builder).build();
    Random random = new Random(7);
    Map<Object, Object> model = new HashMap<>();
    List<Open> open = new ArrayList<>();
    // For each key, the step before which a miss no longer stands.
    int[] since = new int[6];
    for (int step = 0; step < 50_000; step++) {
      int key = random.nextInt(since.length);
      int dice = random.nextInt(100);
      if (dice < 40) {
        open.add(new Open(key, step, Engine.of(cache).openMiss(key, false)));
      } else if (dice < 85 && !open.isEmpty()) {
        Open ending = open.remove(random.nextInt(open.size()));
        key = ending.key;
        boolean stands = ending.step >= since[key];
        if (dice < 72) {
          assertThat(ending.miss.complete(step)).isEqualTo(stands);
          if (stands) {
            model.put(key, step);
            since[key] = ending.step;
          }
        } else if (dice < 77) {
          assertThat(ending.miss.completeAsWrite(step, null)).isEqualTo(stands);
          model.put(key, stands ? step : null);
          since[key] = step;
        } else {
          ending.miss.abandon();
        }
        assertThat(ending.miss.complete("again")).isFalse();
        assertThat(ending.miss.completeAsWrite("again", null)).isFalse();
      } else if (dice < 93) {
        cache.put(key, step);
        model.put(key, step);
        since[key] = step;
      } else if (dice < 99) {
        cache.remove(key);
        model.remove(key);
        since[key] = step;
      } else {
        cache.clear();
        model.clear();
        Arrays.fill(since, step);
      }
      assertThat(cache.peek(key)).as("step %d", step).isEqualTo(model.get(key));
    }
    open.forEach(left -> left.miss.abandon());
    Internals.assertConsistent(cache);
  }

  @Test
  void canBeCompletedOnAnotherThread() throws Exception {
    TwoQCache<Object, Object> cache = TwoQCache.builder().build();
    Miss<Object> miss = Engine.of(cache).openMiss("k", false);
    assertThat(new Caller<>(() -> miss.complete("v")).result()).isTrue();
    assertThat(cache.peek("k")).isEqualTo("v");
  }

  @Test
  void oneThatIsNeverEndedLeavesNothing() {
    TwoQCache<Object, Object> cache = TwoQCache.builder().build();
    Miss<Object> kept = Engine.of(cache).openMiss(0, false);
    IntStream.range(1, 100_000).forEach(key -> Engine.of(cache).openMiss(key, false));
    Garbage.collectUntil(() -> Internals.claimedKeys(cache) == 1);
    assertThat(kept.complete("v")).isTrue();
    Internals.assertConsistent(cache);
  }

  @Test
  void aResultExpiresWithItsOtherCopyOrIsNotKept() {
    TwoQCache<Object, Object> timed =
        TwoQCache.builder().ttl(Duration.ofHours(1)).ticker(ticker).build();
    TwoQCache<Object, Object> clockless = TwoQCache.builder().build();
    for (TwoQCache<Object, Object> cache : List.of(timed, clockless)) {
      Miss<Object> miss = Engine.of(cache).openMiss("k", false);
      miss.expireWithin(() -> 10);
      assertThat(miss.complete("v")).isTrue();
    }
    assertThat(clockless.size()).isZero();
    ticker.advance(Duration.ofNanos(9));
    assertThat(timed.contains("k")).isTrue();
    ticker.advance(Duration.ofNanos(1));
    assertThat(timed.contains("k")).isFalse();
  }

  @Test
  void aCallerMayReuseItsKeyOnceItsMissHasEnded() {
    TwoQCache<Object, Object> cache = TwoQCache.builder().build();
    for (boolean removed : List.of(true, false)) {
      List<Integer> reused = new ArrayList<>(List.of(1));
      Miss<Object> first = Engine.of(cache).openMiss(reused, false);
      Miss<Object> second = Engine.of(cache).openMiss(List.of(1), false);
      first.abandon();
      reused.set(0, 2);
      if (removed) {
        cache.remove(List.of(1));
      }
      assertThat(second.complete("v")).isEqualTo(!removed);
    }
    assertThat(cache.keys()).containsExactly(List.of(1));
    Internals.assertConsistent(cache);
  }
}
