package dev.twoq.cache;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.testing.ConcurrentMapTestSuiteBuilder;
import com.google.common.collect.testing.TestStringMapGenerator;
import com.google.common.collect.testing.features.CollectionFeature;
import com.google.common.collect.testing.features.CollectionSize;
import com.google.common.collect.testing.features.MapFeature;
import java.time.Duration;
import java.util.Collections;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;
import junit.framework.TestResult;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Runs Guava's suite for a {@code ConcurrentMap} on {@code asMap()}. */
class MapContractTest {
  private static TwoQCacheBuilder<String, String> timedAndWeighted() {
    return TwoQCache.<String, String>builder()
        .ttl(Duration.ofHours(1))
        .maxWeight(1000)
        .weigher((key, value) -> value.length());
  }

  @ParameterizedTest
  @EnumSource
  void underEveryPolicy(EvictionPolicy policy) {
    assertPasses(TwoQCache.<String, String>builder().size(100).policy(policy)::build);
  }

  @Tag("slow")
  @ParameterizedTest
  @EnumSource
  void underEveryPolicyWithTtlAndWeights(EvictionPolicy policy) {
    assertPasses(timedAndWeighted().policy(policy)::build);
  }

  @Test
  void withTtlAndWeightsBesideACachedNullAndAStaleValue() {
    FakeTicker ticker = new FakeTicker(0);
    var builder = timedAndWeighted().ticker(ticker).staleIfError(Duration.ofDays(1));
    assertPasses(
        () -> {
          var cache = builder.build();
          cache.put("stale", "value");
          ticker.advance(Duration.ofHours(1));
          cache.put("cached null", null);
          return cache;
        });
  }

  private static void assertPasses(Supplier<TwoQCache<String, String>> caches) {
    TestResult result = new TestResult();
    ConcurrentMapTestSuiteBuilder.using(
            new TestStringMapGenerator() {
              @Override
              protected Map<String, String> create(Map.Entry<String, String>[] entries) {
                Map<String, String> map = caches.get().asMap();
                for (Map.Entry<String, String> entry : entries) {
                  map.put(entry.getKey(), entry.getValue());
                }
                return map;
              }
            })
        .named("asMap")
        .withFeatures(
            MapFeature.GENERAL_PURPOSE,
            CollectionFeature.SUPPORTS_ITERATOR_REMOVE,
            CollectionSize.ANY)
        .createTestSuite()
        .run(result);
    assertThat(
            Stream.of(result.errors(), result.failures())
                .flatMap(failures -> Collections.list(failures).stream())
                .map(failure -> failure.failedTest() + ": " + failure.trace()))
        .isEmpty();
    assertThat(result.runCount()).isGreaterThan(900);
  }
}
