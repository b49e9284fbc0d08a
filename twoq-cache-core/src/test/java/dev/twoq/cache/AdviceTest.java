package dev.twoq.cache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Tag("slow")
class AdviceTest {
  private final FakeTicker ticker = new FakeTicker(0);
  private final Random random = new Random(1);
  private final TwoQCacheBuilder<Integer, Integer> builder =
      TwoQCache.<Integer, Integer>builder().advisor(true).ticker(ticker);

  private Advice after(TwoQCache<Integer, Integer> cache, int requests, IntUnaryOperator keyAt) {
    for (int i = 0; i < requests; i++) {
      ticker.advance(Duration.ofMillis(1));
      cache.get(keyAt.applyAsInt(i), key -> key);
    }
    return cache.advice().orElseThrow();
  }

  @Test
  void thereIsNoneUnlessAskedFor() {
    assertThat(TwoQCache.builder().build().advice()).isEmpty();
  }

  @Test
  void isNotReadyAtFirstNorAfterAChange() {
    TwoQCache<Integer, Integer> cache = builder.size(100).build();
    assertThat(after(cache, 1000, i -> i % 200).ready()).isFalse();
    assertThat(after(cache, 40_000, i -> i % 200).ready()).isTrue();
    cache.resize(200);
    assertThat(cache.advice().orElseThrow())
        .extracting(Advice::ready, Advice::sizes)
        .containsExactly(false, List.of());
  }

  @ParameterizedTest
  @CsvSource({"500, false", "20000, false", "20000, true"})
  void predictsUniformTrafficDespiteOneVeryHotKey(int size, boolean weighted) {
    TwoQCache<Integer, Integer> cache =
        (weighted ? builder.maxWeight(size * 10L).weigher((key, value) -> 10) : builder.size(size))
            .build();
    Advice advice = after(cache, 1_500_000, i -> i % 2 == 0 ? -1 : random.nextInt(5 * size));
    double[] expected = {0.525, 0.55, 0.6, 0.7, 0.9};
    assertThat(advice.sizes().stream().mapToDouble(Advice.Estimate::hitRatio).toArray())
        .containsExactly(expected, within(0.035));
    assertThat(advice.recommendation().orElseThrow().change().size())
        .hasValue(2 * cache.capacity());
  }

  @Test
  void recommendsAnotherPolicyForALoopAndFollowsTheTrafficAway() {
    TwoQCache<Integer, Integer> cache = builder.size(500).policy(EvictionPolicy.LRU).build();
    Advice.Estimate best = after(cache, 300_000, i -> i % 600).recommendation().orElseThrow();
    assertThat(best.change().policy()).hasValue(EvictionPolicy.ADAPTIVE);
    assertThat(best.hitRatio()).isCloseTo(0.82, within(0.02));
    assertThat(after(cache, 300_000, i -> 1000 + i % 50).recommendation()).isEmpty();
  }

  @Test
  void aCacheLimitedByItsTtlIsNotToldToGrow() {
    Advice advice =
        after(
            builder.size(1000).ttl(Duration.ofSeconds(1)).build(),
            300_000,
            i -> random.nextInt(3000));
    assertThat(advice.hitRatio()).isLessThan(0.3);
    assertThat(advice.sizes().get(4).hitRatio()).isCloseTo(advice.hitRatio(), within(0.005));
    assertThat(advice.recommendation()).isEmpty();
  }

  @Test
  void norIsOneLimitedByExplicitEvictions() {
    TwoQCache<Integer, Integer> cache = builder.size(1000).build();
    Advice advice =
        after(
            cache,
            300_000,
            i -> {
              IntStream.range(0, 3).forEach(n -> cache.remove(random.nextInt(3000)));
              return random.nextInt(3000);
            });
    assertThat(advice.hitRatio()).isLessThan(0.3);
    assertThat(advice.recommendation()).isEmpty();
  }

  @Test
  void restsWhenOverItsWorkBudgetAndResumesLater() {
    TwoQCache<Integer, Integer> cache = builder.size(10).build();
    cache.put(0, 0);
    // No time passes, so the reserve runs out.
    IntStream.range(0, 8_500_000).forEach(i -> cache.get(0));
    IntStream.range(0, 300_000).forEach(i -> cache.get(1));
    assertThat(cache.advice().orElseThrow().hitRatio()).isEqualTo(1);
    assertThat(after(cache, 400_000, i -> i).hitRatio()).isLessThan(0.01);
  }
}
