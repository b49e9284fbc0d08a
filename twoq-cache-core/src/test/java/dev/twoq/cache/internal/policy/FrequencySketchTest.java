package dev.twoq.cache.internal.policy;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class FrequencySketchTest {
  private final FrequencySketch sketch = new FrequencySketch();

  @Test
  void neverUnderestimatesBetweenHalvingsEvenAsItGrows() {
    Random random = new Random(1);
    Map<Integer, Integer> counts = new HashMap<>();
    for (int i = 1; i <= 200_000; i++) {
      sketch.fit(i / 50, Long.MAX_VALUE);
      int hash = random.nextInt(1 + random.nextInt(60_000));
      sketch.record(hash);
      counts.merge(hash, 1, Integer::sum);
    }
    counts.forEach(
        (hash, count) ->
            assertThat(sketch.estimate(hash))
                .isBetween(
                    Math.min(count, FrequencySketch.MAX_ESTIMATE), FrequencySketch.MAX_ESTIMATE));
  }

  @Test
  void halvingHalvesTheCountersAndClearsTheDoorkeeper() {
    sketch.fit(100, 11);
    sketch.record(2);
    IntStream.range(0, 9).forEach(i -> sketch.record(1));
    assertThat(List.of(sketch.estimate(1), sketch.estimate(2))).containsExactly(9, 1);
    sketch.record(3);
    assertThat(List.of(sketch.estimate(1), sketch.estimate(2))).containsExactly(4, 0);
  }
}
