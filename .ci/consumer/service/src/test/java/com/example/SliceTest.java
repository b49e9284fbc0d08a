package com.example;

import static org.assertj.core.api.Assertions.assertThat;

import dev.twoq.spring.autoconfigure.TwoQCacheAutoConfiguration;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.test.autoconfigure.json.JsonTest;
import org.springframework.cache.CacheManager;
import org.springframework.context.annotation.Import;

/** The one slice whose annotation has the same name on Boot 3.5 and 4. */
@JsonTest
@Import(Products.class)
class SliceTest {
  @Test
  void cachesNothing(@Autowired Products products) {
    assertThat(products.find(1)).isNotEqualTo(products.find(1));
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
