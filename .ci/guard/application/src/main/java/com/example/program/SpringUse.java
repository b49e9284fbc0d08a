package com.example.program;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.twoq.cache.Tuning;
import dev.twoq.cache.TwoQCache;
import dev.twoq.spring.TwoQCacheManager;
import dev.twoq.spring.autoconfigure.TwoQActuatorAutoConfiguration;
import dev.twoq.spring.autoconfigure.TwoQCacheAutoConfiguration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.springframework.beans.factory.InitializingBean;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.cache.autoconfigure.CacheManagerCustomizer;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.CacheEvict;
import org.springframework.cache.annotation.CachePut;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.context.annotation.Bean;

/** The manager, built by hand and by Boot. */
final class SpringUse {
  private SpringUse() {}

  static void run() throws Exception {
    buildsAManager();
    cachesThroughAnnotations();
  }

  private static TwoQCache<?, ?> core(CacheManager manager, String name) {
    return (TwoQCache<?, ?>) manager.getCache(name).getNativeCache();
  }

  private static void buildsAManager() throws Exception {
    try (TwoQCacheManager manager = new TwoQCacheManager()) {
      manager.configureDefaults(cache -> cache.size(50));
      manager.configure("small", cache -> cache.size(5));
      manager.disable("off");
      manager.setCacheNames(List.of("listed"));
      manager.setTransactionAware(true);
      InitializingBean bean = manager;
      bean.afterPropertiesSet();
      assertThat(manager.getCacheNames()).containsExactlyInAnyOrder("small", "off", "listed");
      assertThat(manager.getCache("unlisted")).isNull();
      assertThat(core(manager, "listed").capacity()).isEqualTo(50);
      manager.getCache("off").put("a", 1);
      assertThat(manager.getCache("off").get("a")).isNull();
      List.of("a", "b", "c").forEach(key -> manager.getCache("small").put(key, 1));
      assertThat(manager.retune("small", Tuning.keep().withSize(2))).isEqualTo(1);
      manager.resetCaches();
      assertThat(core(manager, "small").size()).isZero();
    }
    try (TwoQCacheManager manager = new TwoQCacheManager()) {
      manager.setMaxRuntimeCaches(1);
      assertThat(manager.getCache("first")).isNotNull();
      assertThatIllegalStateException().isThrownBy(() -> manager.getCache("second"));
    }
  }

  private static void cachesThroughAnnotations() {
    try (var context =
        new SpringApplicationBuilder(Application.class)
            .web(WebApplicationType.NONE)
            .run("--twoq.defaults.size=9")) {
      assertThat(context.getBeanNamesForType(TwoQCacheAutoConfiguration.class)).hasSize(1);
      assertThat(context.getBeanNamesForType(TwoQActuatorAutoConfiguration.class)).hasSize(1);
      Numbers numbers = context.getBean(Numbers.class);
      assertThat(List.of(numbers.get("a"), numbers.get("a"), numbers.getSync("a"))).containsOnly(1);
      assertThat(List.of(numbers.getSync("b"), numbers.getAsync("b").join())).containsOnly(2);
      numbers.put("a", 70);
      assertThat(numbers.get("a")).isEqualTo(70);
      numbers.evict("a");
      assertThat(numbers.get("a")).isEqualTo(3);
      numbers.clear();
      TwoQCacheManager manager = context.getBean("cacheManager", TwoQCacheManager.class);
      assertThat(core(manager, "numbers").size()).isZero();
      assertThat(core(manager, "numbers").capacity()).isEqualTo(9);
      assertThat(core(manager, "customized").capacity()).isEqualTo(7);
    }
  }

  @EnableAutoConfiguration
  @EnableCaching
  static class Application {
    @Bean
    CacheManagerCustomizer<TwoQCacheManager> customizer() {
      return manager -> manager.configure("customized", cache -> cache.size(7));
    }

    @Bean
    Numbers numbers() {
      return new Numbers();
    }
  }

  static class Numbers {
    private int calls;

    @Cacheable("numbers")
    public int get(String key) {
      return ++calls;
    }

    @Cacheable(cacheNames = "numbers", sync = true)
    public int getSync(String key) {
      return ++calls;
    }

    @Cacheable(cacheNames = "numbers", sync = true)
    public CompletableFuture<Integer> getAsync(String key) {
      return CompletableFuture.completedFuture(++calls);
    }

    @CachePut(cacheNames = "numbers", key = "#key")
    public int put(String key, int value) {
      return value;
    }

    @CacheEvict("numbers")
    public void evict(String key) {}

    @CacheEvict(cacheNames = "numbers", allEntries = true)
    public void clear() {}
  }
}
