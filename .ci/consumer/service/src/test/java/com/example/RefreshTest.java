package com.example;

import static org.assertj.core.api.Assertions.assertThat;

import dev.twoq.cache.TwoQCache;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.cache.CacheManager;
import org.springframework.cloud.context.refresh.ContextRefresher;

class RefreshTest {
  @Test
  void aRefreshResizesAndSwitches(@TempDir Path folder) throws IOException {
    Path file =
        Files.writeString(folder.resolve("extra.yml"), "twoq.caches.products.enabled: false");
    try (var service = Service.start("--spring.config.additional-location=" + file.toUri())) {
      Products products = service.getBean(Products.class);
      assertThat(products.find(1)).isNotEqualTo(products.find(1));
      Files.writeString(file, "twoq.caches.products.size: 7");
      service.getBean(ContextRefresher.class).refresh();
      assertThat(products.find(1)).isEqualTo(products.find(1));
      var cache =
          (TwoQCache<?, ?>)
              service.getBean(CacheManager.class).getCache("products").getNativeCache();
      assertThat(cache.capacity()).isEqualTo(7);
    }
  }
}
