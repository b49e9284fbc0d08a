package com.example;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.twoq.cache.TwoQCache;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.springframework.cache.CacheManager;
import org.springframework.util.ClassUtils;

class BareTest {
  @Test
  void cachesWithNoOptionalLibrary() {
    assertThat(
            List.of(
                "io.micrometer.core.instrument.MeterRegistry",
                "org.springframework.boot.actuate.endpoint.Access",
                "org.springframework.web.util.UriUtils",
                "org.springframework.data.redis.core.RedisTemplate",
                "org.springframework.transaction.TransactionManager"))
        .noneMatch(name -> ClassUtils.isPresent(name, null));
    try (var context = Application.start("--twoq.caches.numbers.size=5")) {
      Application cached = context.getBean(Application.class);
      assertThat(List.of(cached.call("a"), cached.call("a"), cached.call("b")))
          .containsExactly(1, 1, 2);
      assertThat(
              ((TwoQCache<?, ?>)
                      context.getBean(CacheManager.class).getCache("numbers").getNativeCache())
                  .capacity())
          .isEqualTo(5);
    }
  }

  @Test
  void stepsAsideForBootsOwnProviders() {
    try (var context = Application.start("--spring.cache.type=none")) {
      assertThat(context.getBean(CacheManager.class).getClass().getSimpleName())
          .isEqualTo("NoOpCacheManager");
    }
  }

  @Test
  void namesTheDependencyThatASettingNeeds() {
    assertThatThrownBy(() -> Application.start("--twoq.cluster.mode=invalidate"))
        .rootCause()
        .hasMessageContaining("spring-boot-starter-data-redis");
    assertThatThrownBy(() -> Application.start("--twoq.transaction-aware=true"))
        .rootCause()
        .hasMessageContaining("spring-tx");
  }
}
