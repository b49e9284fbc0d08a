package dev.twoq.spring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.github.benmanes.caffeine.cache.Caffeine;
import dev.twoq.cache.Weigher;
import dev.twoq.cache.internal.seam.Engine;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.cache.CacheManagerCustomizer;
import org.springframework.boot.autoconfigure.cache.CacheProperties;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** Caffeine's settings beside the application's own code and beans. */
@ExtendWith(OutputCaptureExtension.class)
class CaffeineLeftoversTest {

  private static void starts(ApplicationContextRunner runner) {
    runner.run(
        context -> {
          assertThat(context.getStartupFailure()).isNull();
          assertThat(Contexts.cache(context, "a").get(1, () -> "value")).isEqualTo("value");
        });
  }

  private static void runsWith(
      ApplicationContextRunner runner, Map<String, Object> present, String absent) {
    runner.run(
        context ->
            assertThat(Engine.of(Contexts.core(context, "a")).settings())
                .containsAllEntriesOf(present)
                .doesNotContainKey(absent));
  }

  private static ApplicationContextRunner with(
      String spec, CacheManagerCustomizer<TwoQCacheManager> code) {
    return Contexts.with("spring.cache.caffeine.spec=" + spec)
        .withBean(CacheManagerCustomizer.class, () -> code);
  }

  @Test
  void aTtlInCodeWinsOverTheSpecsRefresh() {
    runsWith(
        with(
            "maximumSize=5,expireAfterWrite=10m,refreshAfterWrite=5m",
            manager -> manager.configure("a", cache -> cache.ttl(Duration.ofMinutes(1)))),
        Map.of("ttl", Duration.ofMinutes(1), "size", 5L),
        "refreshAfter");
  }

  @Test
  void aRefreshInCodeWinsOverTheSpecsTtl() {
    runsWith(
        with(
            "maximumSize=5,expireAfterWrite=1m",
            manager -> manager.configure("a", cache -> cache.refreshAfter(Duration.ofMinutes(5)))),
        Map.of("refreshAfter", Duration.ofMinutes(5), "size", 5L),
        "ttl");
  }

  @Test
  void aWeightInCodeWinsOverTheSpecsSize() {
    runsWith(
        with(
            "maximumSize=5",
            manager -> manager.configure("a", cache -> cache.maxWeight(9).weigher((k, v) -> 1))),
        Map.of("maxWeight", 9L),
        "size");
  }

  @Test
  void aSizeInCodeWinsOverTheSpecsWeight() {
    Weigher<Object, Object> weigher = (key, value) -> 1;
    runsWith(
        with("maximumWeight=5", manager -> manager.configureDefaults(cache -> cache.size(9)))
            .withBean(Weigher.class, () -> weigher),
        Map.of("size", 9L),
        "maxWeight");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "maximumSize=1,expireAfterWrite=1D",
        "maximumSize=9223372036854775807",
        "expireAfterWrite=999999999d",
        "expireAfterAccess=9223372036854775807s",
        "expireAfterWrite=pt10m,expireAfterAccess=PT0.0001S"
      })
  void aSpecThatCaffeineTakesStarts(String spec) {
    var unused = Caffeine.from(spec).build();
    Contexts.with("spring.cache.caffeine.spec=" + spec)
        .run(
            context -> {
              assertThat(context.getStartupFailure()).isNull();
              assertThat(Contexts.cache(context, "a").get(1, () -> 1)).isOne();
            });
  }

  @Configuration(proxyBeanMethods = false)
  static class Builder {
    @Bean
    Caffeine<Object, Object> builder() {
      return Caffeine.newBuilder().maximumSize(5).expireAfterWrite(Duration.ofMinutes(10));
    }
  }

  @Test
  void aBuilderInTheParentContextCountsAsInBoot() {
    new ApplicationContextRunner()
        .withUserConfiguration(Builder.class)
        .run(
            parent -> {
              Contexts.with("spring.cache.type=caffeine")
                  .withParent(parent)
                  .run(
                      boot ->
                          assertThat(
                                  ((com.github.benmanes.caffeine.cache.Cache<?, ?>)
                                          Contexts.cache(boot, "a").getNativeCache())
                                      .policy()
                                      .expireAfterWrite())
                              .isPresent());
              // The first child has written its property into the parent's source.
              Contexts.with("spring.cache.type=twoq")
                  .withParent(parent)
                  .run(context -> assertThat(Contexts.ttl(context, "a")).hasMinutes(10));
            });
  }

  @Configuration(proxyBeanMethods = false)
  static class PrivateBuilder {
    @Bean(defaultCandidate = false)
    Caffeine<Object, Object> forRateLimits() {
      return Caffeine.newBuilder().maximumSize(2);
    }
  }

  @Test
  void aBuilderThatIsNoCandidateIsPassedOverAsInBoot() {
    Contexts.with("spring.cache.type=caffeine")
        .withUserConfiguration(PrivateBuilder.class)
        .run(
            boot ->
                assertThat(
                        ((com.github.benmanes.caffeine.cache.Cache<?, ?>)
                                Contexts.cache(boot, "a").getNativeCache())
                            .policy()
                            .eviction())
                    .isEmpty());
    Contexts.with()
        .withUserConfiguration(Builder.class, PrivateBuilder.class)
        .run(context -> assertThat(Contexts.ttl(context, "a")).hasMinutes(10));
  }

  @Configuration(proxyBeanMethods = false)
  @EnableConfigurationProperties(CacheProperties.class)
  static class ReadsBootsProperties {}

  @Test
  void ourTypeBesideBootsPropertiesIsReportedWithItsRemedy(CapturedOutput output) {
    SpringApplicationBuilder application =
        new SpringApplicationBuilder(ReadsBootsProperties.class).web(WebApplicationType.NONE);
    assertThatThrownBy(() -> application.run("--spring.cache.type=twoq"))
        .hasStackTraceContaining("spring.cache.type");
    assertThat(output).contains("Remove spring.cache.type");
  }

  @Test
  void theLineDoesNotClaimWhatIsOverridden(CapturedOutput output) {
    starts(Contexts.with("spring.cache.caffeine.spec=maximumSize=0", "twoq.defaults.size=9"));
    assertThat(output).contains("twoq-cache is the cache provider.");
  }
}
