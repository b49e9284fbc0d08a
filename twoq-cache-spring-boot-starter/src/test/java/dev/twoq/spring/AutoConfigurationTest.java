package dev.twoq.spring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.twoq.cache.CacheSnapshot;
import dev.twoq.cache.EvictionPolicy;
import dev.twoq.spring.internal.actuator.CacheDirectory;
import dev.twoq.spring.internal.registry.ClusterSupport;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.springframework.boot.autoconfigure.cache.CacheManagerCustomizer;
import org.springframework.boot.test.context.FilteredClassLoader;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.cache.CacheManager;
import org.springframework.cache.concurrent.ConcurrentMapCacheManager;
import org.springframework.cache.interceptor.CacheResolver;

class AutoConfigurationTest {
  @Test
  void providesTheManagerThoughCaffeineAndRedisArePresent() {
    Contexts.with()
        .run(
            context -> {
              assertThat(context.getBean("cacheManager")).isInstanceOf(TwoQCacheManager.class);
              assertThat(Contexts.core(context, "any").capacity()).isEqualTo(10_000);
              assertThat(context)
                  .doesNotHaveBean(ClusterSupport.class)
                  .doesNotHaveBean("twoqFillDetection");
            });
  }

  @Test
  void stepsAside() {
    Stream.of(
            Contexts.withoutCaching(),
            Contexts.with("spring.cache.type=none"),
            Contexts.with("spring.cache.type=simple", "twoq.misspelt=1"),
            Contexts.with("twoq.enabled=false"),
            Contexts.with().withBean(CacheManager.class, ConcurrentMapCacheManager::new),
            Contexts.with()
                .withBean("cacheResolver", CacheResolver.class, () -> operation -> List.of())
                .withBean(CacheManager.class, ConcurrentMapCacheManager::new))
        .forEach(
            runner ->
                runner.run(
                    context ->
                        assertThat(context)
                            .hasNotFailed()
                            .doesNotHaveBean(TwoQCacheManager.class)
                            .doesNotHaveBean(CacheDirectory.class)));
  }

  @Test
  void cacheNamesCreatesThoseCachesAndClosesTheSet() {
    Contexts.with("spring.cache.cache-names=a,b", "twoq.caches.a.size=5")
        .run(
            context -> {
              assertThat(context.getBean(CacheManager.class).getCacheNames())
                  .containsExactly("a", "b");
              assertThat(Contexts.core(context, "a").capacity()).isEqualTo(5);
              assertThat(Contexts.cache(context, "c")).isNull();
            });
  }

  @Test
  void customizersReachCachesThatThePropertiesName() {
    CacheManagerCustomizer<TwoQCacheManager> ours =
        manager -> {
          manager.configureDefaults(cache -> cache.size(7).policy(EvictionPolicy.LRU));
          manager.configure("a", cache -> cache.policy(EvictionPolicy.FIFO));
        };
    CacheManagerCustomizer<ConcurrentMapCacheManager> foreign =
        manager -> manager.setAllowNullValues(false);
    Contexts.with("twoq.caches.a.size=5")
        .withBean("ours", CacheManagerCustomizer.class, () -> ours)
        .withBean("foreign", CacheManagerCustomizer.class, () -> foreign)
        .run(
            context -> {
              assertThat(Contexts.core(context, "a").snapshot())
                  .extracting(CacheSnapshot::capacity, CacheSnapshot::policy)
                  .containsExactly(5L, EvictionPolicy.FIFO);
              assertThat(Contexts.core(context, "b").snapshot())
                  .extracting(CacheSnapshot::capacity, CacheSnapshot::policy)
                  .containsExactly(7L, EvictionPolicy.LRU);
            });
  }

  @Test
  void aManagerBuiltByHandGetsActuatorToo() {
    TwoQCacheManager manager = new TwoQCacheManager();
    manager.configure("a", cache -> cache.size(3));
    manager.disable("off");
    Contexts.with()
        .withBean("mine", TwoQCacheManager.class, () -> manager)
        .run(
            context -> {
              assertThat(context.getBean(CacheDirectory.class).healthDetails().toString())
                  .contains("a={policy=2q, capacity=3")
                  .containsPattern("off=.*enabled=false");
              assertThatThrownBy(() -> manager.configure("a", cache -> {}))
                  .hasMessageContaining("already in use");
              manager.getCache("a").put(1, 1);
              manager.resetCaches();
              assertThat(manager.getCache("a").get(1)).isNull();
            });
  }

  @Test
  void cachesMadeAtRunTimeAreLimited() {
    Contexts.with("twoq.max-runtime-caches=2", "twoq.caches.named.size=1")
        .run(
            context -> {
              assertThatThrownBy(() -> Contexts.cache(context, "x".repeat(257)))
                  .hasMessageContaining("at most 256");
              Stream.of("a", "b", "a", "named")
                  .forEach(name -> assertThat(Contexts.cache(context, name)).isNotNull());
              assertThatThrownBy(() -> Contexts.cache(context, "c"))
                  .hasMessageContaining("twoq.max-runtime-caches is 2");
            });
  }

  @Test
  void twoContextsAreIndependentAndLeaveNoThread() {
    Supplier<Long> timers =
        () ->
            Thread.getAllStackTraces().keySet().stream()
                .filter(thread -> thread.getName().startsWith("twoq-expiry"))
                .count();
    ApplicationContextRunner runner = Contexts.with("twoq.defaults.ttl=1h");
    runner.run(
        first ->
            runner.run(
                second -> {
                  Contexts.cache(first, "a").put(1, 1);
                  Contexts.cache(first, "b").put(1, 1);
                  assertThat(Contexts.cache(second, "a").get(1)).isNull();
                  await().until(() -> timers.get() == 2);
                }));
    await().until(() -> timers.get() == 0);
  }

  @Test
  void aClusterModeWithoutRedisNamesTheDependency() {
    Contexts.with("twoq.cluster.mode=invalidate")
        .withClassLoader(new FilteredClassLoader("org.springframework.data.redis"))
        .run(
            context ->
                assertThat(context)
                    .getFailure()
                    .rootCause()
                    .hasMessageContainingAll(
                        "twoq.cluster.mode is 'invalidate'", "spring-boot-starter-data-redis"));
  }
}
