package dev.twoq.cache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class BuilderTest {
  private static final Duration SECOND = Duration.ofSeconds(1);

  private static void assertRefused(
      UnaryOperator<TwoQCacheBuilder<Object, Object>> settings, String message) {
    assertThatThrownBy(() -> settings.apply(TwoQCache.builder()).build())
        .isInstanceOf(InvalidSettingException.class)
        .hasMessageStartingWith(message);
  }

  @Test
  void namesTheSettingTheValueAndWhatIsAllowed() {
    assertRefused(b -> b.size(0), "size is '0', but it must be at least 1");
    assertRefused(
        b -> b.recentRatio(Double.NaN),
        "recentRatio is 'NaN', but it must be a number from 0 to 1");
    assertRefused(
        b -> b.ghostRatio(1.5), "ghostRatio is '1.5', but it must be a number from 0 to 1");
    assertRefused(b -> b.ttl(SECOND.negated()), "ttl is 'PT-1S', but it must be longer than zero");
    assertRefused(b -> b.k(17), "k is '17', but it must be from 1 to 16");
    assertRefused(
        b -> b.policy(EvictionPolicy.parse("arc")),
        "policy is 'arc', but it must be one of 2q, adaptive,");
  }

  @Test
  void refusesSettingsThatContradictEachOther() {
    assertRefused(
        b -> b.ttl(SECOND).refreshAfter(SECOND),
        "refreshAfter is 'PT1S', but it must be shorter than ttl");
    assertRefused(
        b -> b.ttl(SECOND).nullTtl(Duration.ofHours(1)),
        "nullTtl is 'PT1H', but it must not be longer than ttl");
    assertRefused(b -> b.maxWeight(5), "maxWeight is '5', but there is no weigher");
    assertRefused(b -> b.weigher((key, value) -> 1), "weigher is");
    assertRefused(b -> b.staleIfError(SECOND), "staleIfError is 'PT1S', but nothing expires");
    assertRefused(b -> b.ttlJitter(0.1), "ttlJitter is '0.1', but it needs");
    assertRefused(
        b -> b.nullTtl(SECOND).allowNullValues(false),
        "nullTtl is 'PT1S', but allowNullValues is false");
    assertRefused(b -> b.k(2), "k is '2', but the policy 2q does not use that setting");
  }

  @Test
  void aCacheWithoutExpiryReadsNoClock() {
    TwoQCache<Integer, Integer> cache =
        TwoQCache.<Integer, Integer>builder()
            .size(2)
            .ticker(
                () -> {
                  throw new AssertionError();
                })
            .build();
    IntStream.range(0, 5).forEach(key -> cache.put(key, key));
    assertThat(cache.get(4)).isEqualTo(4);
    assertThat(cache.snapshot().size()).isEqualTo(2);
  }

  @Test
  void nullsCanBeForbidden() {
    TwoQCache<Object, Object> cache = TwoQCache.builder().allowNullValues(false).build();
    assertThatThrownBy(() -> cache.put("a", null)).hasMessageContaining("allowNullValues is false");
    assertThat(cache.get("a", key -> null)).isNull();
    assertThat(cache.size()).isZero();
  }

  @Test
  void shrinkingIntoAnotherPolicyKeepsTheHotSet() {
    TwoQCache<Integer, Integer> cache = TwoQCache.<Integer, Integer>builder().size(100).build();
    IntStream.range(0, 40).forEach(i -> cache.get(i % 20, key -> key));
    IntStream.range(100, 500).forEach(key -> cache.put(key, key));
    cache.retune(Tuning.keep().withSize(20).withPolicy(EvictionPolicy.ADAPTIVE));
    assertThat(cache.keys())
        .containsExactlyInAnyOrderElementsOf(IntStream.range(0, 20).boxed().toList());
  }
}
