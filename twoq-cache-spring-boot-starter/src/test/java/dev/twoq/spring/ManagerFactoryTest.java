package dev.twoq.spring;

import static org.assertj.core.api.Assertions.assertThat;

import dev.twoq.cache.TwoQCache;
import dev.twoq.spring.annotation.CacheEvictTag;
import dev.twoq.spring.annotation.CacheTag;
import dev.twoq.spring.autoconfigure.TwoQInterceptorAutoConfiguration;
import dev.twoq.spring.internal.actuator.CacheDirectory;
import dev.twoq.spring.internal.actuator.TwoQMeterBinder;
import dev.twoq.spring.internal.cluster.Cluster;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.autoconfigure.data.redis.RedisAutoConfiguration;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.cache.concurrent.ConcurrentMapCacheManager;
import org.springframework.cache.support.CompositeCacheManager;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** Managers from the factory, beside the application's own. */
@ExtendWith(OutputCaptureExtension.class)
class ManagerFactoryTest {
  @Configuration(proxyBeanMethods = false)
  static class Composite {
    @Bean
    CacheManager cacheManager(TwoQCacheManagerFactory twoq) {
      return new CompositeCacheManager(new ConcurrentMapCacheManager("sessions"), twoq.create());
    }
  }

  @Configuration(proxyBeanMethods = false)
  static class ByHand {
    @Bean(defaultCandidate = false)
    TwoQCacheManager byHand() {
      return new TwoQCacheManager();
    }
  }

  static class Products {
    private int loads;

    @Cacheable("products")
    @CacheTag("'all'")
    public int find(long id) {
      return ++loads;
    }

    @CacheEvictTag("'all'")
    public void change() {}
  }

  private static TwoQCacheManager create(ApplicationContext context) {
    return context.getBean(TwoQCacheManagerFactory.class).create();
  }

  private static long bytesOf(Cache cache) {
    return ((TwoQCache<?, ?>) cache.getNativeCache()).snapshot().bytes().orElseThrow();
  }

  @Test
  void aManagerInsideACompositeHasItsSettingsTagsAndActuator(CapturedOutput log) {
    Contexts.with("twoq.caches.products.ttl=5m", "twoq.caches.named.size=3")
        .withConfiguration(AutoConfigurations.of(TwoQInterceptorAutoConfiguration.class))
        .withUserConfiguration(Composite.class, Products.class)
        .run(
            context -> {
              Products products = context.getBean(Products.class);
              assertThat(List.of(products.find(1), products.find(1))).containsOnly(1);
              products.change();
              assertThat(products.find(1)).isEqualTo(2);
              assertThat(Contexts.ttl(context, "products")).isEqualTo(Duration.ofMinutes(5));
              assertThat(context.getBean(CacheDirectory.class).healthDetails().toString())
                  .contains("named={policy=2q, capacity=3", "products=")
                  .doesNotContain("sessions");
              assertThat(log).contains("twoq-cache provides the caches of [twoq].");
            });
  }

  @Test
  void managersShareOneBudgetAndGetMetersWheneverTheyAreMade() {
    Contexts.with("twoq.max-memory=1MB")
        .run(
            context -> {
              SimpleMeterRegistry meters = new SimpleMeterRegistry();
              context.getBean(TwoQMeterBinder.class).bindTo(meters);
              List<Cache> caches =
                  List.of(Contexts.cache(context, "c"), create(context).getCache("c"));
              caches.forEach(
                  cache -> IntStream.range(0, 2000).forEach(key -> cache.put(key, new byte[1000])));
              assertThat(bytesOf(caches.get(0)) + bytesOf(caches.get(1)))
                  .isBetween(800_000L, 1L << 20);
              assertThat(meters.get("cache.puts").functionCounters())
                  .extracting(meter -> meter.getId().getTag("cache.manager"))
                  .containsExactlyInAnyOrder("cacheManager", "twoq");
            });
  }

  @Test
  void anUnusedFactoryReadsNoSettingAndTheLogSaysHowToUseIt(CapturedOutput log) {
    ApplicationContextRunner own =
        Contexts.with("twoq.cluster.mode=invalidate", "twoq.caches.a.size=5")
            .withBean(CacheManager.class, ConcurrentMapCacheManager::new);
    own.run(context -> assertThat(context).hasNotFailed());
    own.withPropertyValues("twoq.cluster.mode=none")
        .run(context -> assertThat(create(context).getCacheNames()).containsExactly("a"));
    assertThat(log).contains("inject a TwoQCacheManagerFactory and call create()");
  }

  @Test
  void aManagerBuiltByHandBesideOursIsWarnedOf(CapturedOutput log) {
    Contexts.with("twoq.caches.a.ttl=5m")
        .withUserConfiguration(ByHand.class)
        .run(context -> assertThat(context).hasNotFailed());
    assertThat(log).containsPattern("WARN.*manager 'byHand'.*TwoQCacheManagerFactory");
  }

  @Test
  void cachesOfOneNameInTwoManagersBothHearOtherInstances() throws IOException {
    try (Cluster redis = new Cluster()) {
      ApplicationContextRunner instance =
          Contexts.with(
                  "twoq.cluster.mode=invalidate",
                  "twoq.cluster.timeout=10s",
                  "spring.data.redis.host=127.0.0.1",
                  "spring.data.redis.port=" + redis.direct.getPort())
              .withConfiguration(AutoConfigurations.of(RedisAutoConfiguration.class))
              .withUserConfiguration(Composite.class);
      instance.run(
          a ->
              instance.run(
                  b -> {
                    List<Cache> copies = List.of(Contexts.cache(b, "c"), create(b).getCache("c"));
                    copies.forEach(cache -> assertThat(cache.get(1, () -> "old")).isEqualTo("old"));
                    Contexts.cache(a, "c").evict(1);
                    Cluster.until(() -> copies.stream().allMatch(cache -> cache.get(1) == null));
                  }));
    }
  }

  @Test
  void aSliceStartsWithoutTheBeansThatTheSettingsName() {
    ApplicationContextRunner runner =
        Contexts.with(
            "twoq.caches.a.refresh-after=1m",
            "twoq.caches.a.refresh-executor=applicationTaskExecutor",
            "twoq.caches.a.max-weight=10",
            "twoq.caches.a.expiry=tokens",
            "twoq.caches.a.removal-listener=audit");
    runner.run(
        context -> assertThat(context).getFailure().hasMessageContaining("must name a bean"));
    runner
        .withPropertyValues("spring.boot.enableautoconfiguration=false")
        .run(context -> assertThat(Contexts.cache(context, "a").get(1, () -> 2)).isEqualTo(2));
  }
}
