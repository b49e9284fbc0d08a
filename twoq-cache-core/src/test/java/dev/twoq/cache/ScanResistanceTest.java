package dev.twoq.cache;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class ScanResistanceTest {
  private static long survivors(EvictionPolicy policy) {
    TwoQCache<Integer, Integer> cache =
        TwoQCache.<Integer, Integer>builder().size(1000).policy(policy).build();
    IntStream.range(0, 1500).forEach(i -> cache.get(i % 500, key -> key));
    IntStream.range(1000, 11_000).forEach(i -> cache.get(i, key -> key));
    return IntStream.range(0, 500).filter(cache::contains).count();
  }

  @ParameterizedTest
  @EnumSource(names = {"TWO_Q", "ADAPTIVE"})
  void aHotSetSurvivesAScanTenTimesTheCache(EvictionPolicy policy) {
    assertThat(survivors(policy)).isEqualTo(500);
  }

  @Test
  void theSameScanFlushesAnLru() {
    assertThat(survivors(EvictionPolicy.LRU)).isZero();
  }
}
