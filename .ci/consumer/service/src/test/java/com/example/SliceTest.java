package com.example;

import static org.assertj.core.api.Assertions.assertThat;

import dev.twoq.spring.autoconfigure.TwoQCacheAutoConfiguration;
import dev.twoq.spring.test.AutoConfigureTwoQCache;
import dev.twoq.spring.test.TestTicker;
import java.time.Duration;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.test.autoconfigure.json.JsonTest;
import org.springframework.cache.CacheManager;
import org.springframework.context.annotation.Import;
import org.springframework.test.context.TestPropertySource;

/** The one slice whose annotation has the same name on Boot 3.5 and 4. */
@JsonTest
@Import(Products.class)
class SliceTest {
  @Test
  void cachesNothing(@Autowired Products products) {
    assertThat(products.find(1)).isNotEqualTo(products.find(1));
  }

  @Nested
  @AutoConfigureTwoQCache
  @TestPropertySource(properties = "twoq.caches.products.ttl=10m")
  class WithTheAnnotation {
    @RepeatedTest(2)
    void startsEmptyAndFollowsTheTicker(
        @Autowired Products products,
        @Autowired CacheManager manager,
        @Autowired TestTicker ticker) {
      assertThat(manager.getCacheNames()).contains("com.acme.Book");
      assertThat(manager.getCache("products").get(1L)).isNull();
      int first = products.find(1);
      assertThat(products.find(1)).isEqualTo(first);
      ticker.advance(Duration.ofMinutes(10));
      assertThat(products.find(1)).isNotEqualTo(first);
    }
  }

  @Nested
  @ImportAutoConfiguration(TwoQCacheAutoConfiguration.class)
  class WithTheProvider {
    @Test
    void cachesWithTheApplicationsSettings(
        @Autowired Products products, @Autowired CacheManager manager) {
      assertThat(products.find(1)).isEqualTo(products.find(1));
      assertThat(manager.getCacheNames()).contains("com.acme.Book");
    }
  }
}
