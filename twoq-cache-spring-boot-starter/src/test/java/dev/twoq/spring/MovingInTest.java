package dev.twoq.spring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.github.benmanes.caffeine.cache.CacheLoader;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.CaffeineSpec;
import dev.twoq.cache.Weigher;
import dev.twoq.cache.internal.seam.Engine;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.autoconfigure.cache.CacheManagerCustomizer;
import org.springframework.boot.test.context.FilteredClassLoader;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.cache.caffeine.CaffeineCacheManager;
import org.springframework.cache.concurrent.ConcurrentMapCache;
import org.springframework.cache.concurrent.ConcurrentMapCacheManager;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** The starter in an application that was set up for another provider. */
@ExtendWith(OutputCaptureExtension.class)
class MovingInTest {
  private static ApplicationContextRunner withSpec(String spec, String... properties) {
    return Contexts.with(properties).withPropertyValues("spring.cache.caffeine.spec=" + spec);
  }

  private static String message(CapturedOutput output) {
    List<String> lines =
        output.getAll().lines().filter(line -> line.contains("twoq-cache ")).toList();
    assertThat(lines).hasSize(1);
    return lines.get(0);
  }

  @Test
  void anotherManagerThatIsNoDefaultCandidateStaysBesideOurs() {
    Contexts.with("twoq.caches.c.size=7")
        .withUserConfiguration(SecondManager.class)
        .run(
            context -> {
              assertThat(context.getBean(TwoQCacheManager.class).getCacheNames())
                  .containsExactly("c");
              context.getBean(SecondManager.class).find(1);
              assertThat(context.getBean("other", CacheManager.class).getCache("d").get(1))
                  .isNotNull();
            });
  }

  static class SecondManager {
    @Bean(defaultCandidate = false)
    static ConcurrentMapCacheManager other() {
      return new ConcurrentMapCacheManager();
    }

    @Cacheable(cacheNames = "d", cacheManager = "other")
    public int find(int id) {
      return id;
    }
  }

  @Test
  void aSpecGivesTheDefaultsBelowAllOtherSettingsWithoutCaffeine(CapturedOutput output) {
    withSpec(
            "initialCapacity=9, maximumSize = 1_500,expireAfterWrite=10M,refreshAfterWrite=PT1M,recordStats,",
            "twoq.caches.own.size=7",
            "twoq.caches.own.ttl=none")
        .withClassLoader(new FilteredClassLoader("com.github.benmanes"))
        .run(
            context -> {
              assertThat(Contexts.core(context, "any").capacity()).isEqualTo(1500);
              assertThat(Contexts.ttl(context, "any")).hasMinutes(10);
              assertThat(Engine.of(Contexts.core(context, "any")).refreshes()).isTrue();
              assertThat(Contexts.core(context, "own").capacity()).isEqualTo(7);
              assertThat(Contexts.ttl(context, "own")).hasNanos(Long.MAX_VALUE);
            });
    assertThat(message(output))
        .contains("INFO")
        .endsWith(
            "twoq-cache is the cache provider, with defaults from spring.cache.caffeine.spec: size=1500, ttl=10m, refresh-after=1m.");
  }

  @Test
  void aSpecLiesBelowTheDefaultsOfALowerSourceAndOfTheCode() {
    CacheManagerCustomizer<TwoQCacheManager> code =
        manager -> manager.configureDefaults(cache -> cache.size(3));
    Contexts.withSources(
            "twoq.defaults.ttl=1h", "spring.cache.caffeine.spec=maximumSize=5,expireAfterWrite=1m")
        .withBean(CacheManagerCustomizer.class, () -> code)
        .run(
            context -> {
              assertThat(Contexts.core(context, "a").capacity()).isEqualTo(3);
              assertThat(Contexts.ttl(context, "a")).hasHours(1);
            });
  }

  @Test
  void aSpecBeanCountsAndItsIdleEntriesExpire() {
    Contexts.with()
        .withBean(
            CaffeineSpec.class, () -> CaffeineSpec.parse("maximumSize=5,expireAfterAccess=PT0.02S"))
        .run(
            context -> {
              assertThat(Contexts.core(context, "a").capacity()).isEqualTo(5);
              Contexts.cache(context, "a").put(1, 1);
              await().until(() -> !Contexts.core(context, "a").contains(1));
            });
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "maximumSize=0",
        "maximumWeight=0",
        "expireAfterWrite=0s",
        "expireAfterAccess=PT0S"
      })
  void aZeroSwitchesOffTheCachesThatDoNotReplaceIt(String spec) {
    withSpec(
            spec,
            "twoq.caches.own.size=5",
            "twoq.caches.own.ttl=1h",
            "twoq.caches.own.time-to-idle=1h")
        .run(
            context -> {
              List.of("any", "own").forEach(name -> Contexts.cache(context, name).put(1, 1));
              assertThat(Contexts.cache(context, "any").get(1)).isNull();
              assertThat(Contexts.cache(context, "own").get(1)).isNotNull();
            });
  }

  @Test
  void aMaximumWeightUsesTheWeigherBean() {
    Weigher<Object, Object> weigher = (key, value) -> 2;
    withSpec("maximumWeight=64")
        .withBean(Weigher.class, () -> weigher)
        .run(
            context -> {
              assertThat(Contexts.core(context, "a").snapshot().weighted()).isTrue();
              assertThat(Contexts.core(context, "a").capacity()).isEqualTo(64);
            });
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
      maximumSize=5,weakKeys | a=b | weakKeys in spring.cache.caffeine.spec (keys and values are held strongly
      maximumSize=5,softValues | a=b | softValues in
      maximumSize=5,expireAfterWrit=1m | a=b | expireAfterWrit in
      maximumWeight=5 | a=b | maximumWeight in spring.cache.caffeine.spec (declare one dev.twoq.cache.Weigher bean)
      expireAfterWrite=1m | a=b | the lack of a maximum
      maximumSize=5,expireAfterWrite=1m,refreshAfterWrite=1m | a=b | Ignored: refreshAfterWrite in
      maximumSize=5,refreshAfterWrite=5m | twoq.caches.a.ttl=1m | refreshAfterWrite in spring.cache.caffeine.spec (twoq.caches.a.ttl is '1m')
      maximumSize=5,expireAfterWrite=1m | twoq.defaults.refresh-after=5m | Ignored: expireAfterWrite in
      "" | spring.cache.redis.time-to-live=1h | spring.cache.redis.* (it counts only with twoq.cluster.mode=two-level
      "" | spring.cache.jcache.config=classpath:ehcache.xml | spring.cache.jcache.*
      """)
  void whatCannotBeCarriedOverIsNamedInAWarning(
      String spec, String property, String named, CapturedOutput output) {
    withSpec(spec, property).run(context -> assertThat(context).hasNotFailed());
    assertThat(message(output)).contains("WARN", named);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
      expireAfterWrite=600 | expireAfterWrite in spring.cache.caffeine.spec is '600', but a duration needs its unit
      maximumSize=many | maximumSize in spring.cache.caffeine.spec is 'many', but it must be a whole number
      maximumSize | is '', but it must be a whole number
      maximumSize=1,maximumSize=2 | it is given twice
      refreshAfterWrite=0s | it must be longer than zero
      """)
  void aValueThatCaffeineWouldRefuseStopsStartUp(String spec, String message) {
    withSpec(spec)
        .run(context -> assertThat(context).getFailure().rootCause().hasMessageContaining(message));
  }

  @Configuration(proxyBeanMethods = false)
  static class CaffeineBeans {
    @Bean
    Caffeine<Object, Object> builder() {
      return Caffeine.newBuilder()
          .maximumSize(5)
          .expireAfterWrite(Duration.ofMinutes(10))
          .weakKeys()
          .removalListener((key, value, cause) -> {});
    }

    @Bean
    CacheLoader<Object, Object> loader() {
      return key -> key;
    }

    @Bean
    CacheLoader<String, Integer> forTheApplicationItself() {
      return String::length;
    }

    @Bean
    CacheManagerCustomizer<CaffeineCacheManager> tuning() {
      return manager -> manager.setAllowNullValues(false);
    }

    @Bean
    CacheManagerCustomizer<TwoQCacheManager> ours() {
      return manager -> {};
    }

    @Bean
    Cache single() {
      return new ConcurrentMapCache("single");
    }
  }

  @Test
  void aBuilderBeanKeepsItsLifetimeAndTheOtherBeansAreNamed(CapturedOutput output) {
    Contexts.with()
        .withUserConfiguration(CaffeineBeans.class)
        .run(
            context -> {
              assertThat(Contexts.core(context, "a").capacity()).isEqualTo(5);
              assertThat(Contexts.ttl(context, "a")).hasMinutes(10);
            });
    assertThat(message(output))
        .contains(
            "WARN",
            "defaults from the Caffeine bean 'builder': size=5, ttl=10m",
            "keyStrength in the Caffeine bean",
            "removalListener in the Caffeine bean",
            "any weigher",
            "the CacheLoader bean 'loader'",
            "the CacheManagerCustomizer bean 'tuning'",
            "the Cache bean 'single'")
        .doesNotContain("forTheApplicationItself", "'ours'");
  }

  @Test
  void thePropertyWinsOverTheBeansAsInBoot(CapturedOutput output) {
    withSpec("maximumSize=9")
        .withUserConfiguration(CaffeineBeans.class)
        .withBean("spec", CaffeineSpec.class, () -> CaffeineSpec.parse("maximumSize=8"))
        .run(context -> assertThat(Contexts.core(context, "a").capacity()).isEqualTo(9));
    assertThat(message(output))
        .contains(
            "the CaffeineSpec bean 'spec' (only one", "the Caffeine bean 'builder' (only one");
  }

  @ParameterizedTest
  @ValueSource(strings = {"twoq", "TWOQ", "2q", "twoq-cache"})
  void theTypeMayNameThisProvider(String type, CapturedOutput output) {
    Contexts.with("spring.cache.type=" + type)
        .run(context -> assertThat(context).hasSingleBean(TwoQCacheManager.class));
    assertThat(message(output)).contains("INFO").endsWith("twoq-cache is the cache provider.");
  }

  @Test
  void ourTypeBesideOurSwitchIsRefusedWithBothNames() {
    Contexts.with("spring.cache.type=twoq", "twoq.enabled=false")
        .run(
            context ->
                assertThat(context)
                    .getFailure()
                    .rootCause()
                    .hasMessageContainingAll("twoq.enabled is 'false'", "spring.cache.type"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
      type | because spring.cache.type is 'caffeine'
      switch | because twoq.enabled is false
      bean | because the application has its own CacheManager bean 'mine'
      byHand | built by hand reads no properties
      noCaching | because the application has no @EnableCaching
      """)
  void oneLineSaysWhyTheSettingsAreUnused(String cause, String reason, CapturedOutput output) {
    ApplicationContextRunner runner =
        switch (cause) {
          case "type" -> Contexts.with("spring.cache.type=caffeine");
          case "switch" -> Contexts.with("twoq.enabled=false");
          case "bean" ->
              Contexts.with().withBean("mine", CacheManager.class, ConcurrentMapCacheManager::new);
          case "byHand" -> Contexts.with().withBean(TwoQCacheManager.class);
          default -> Contexts.withoutCaching();
        };
    runner
        .withPropertyValues("twoq.caches.a.size=wrong")
        .run(context -> assertThat(context).hasNotFailed());
    assertThat(message(output)).contains("WARN", reason, "unused: twoq.caches.a.size.");
  }
}
