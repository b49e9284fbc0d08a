package com.example;

import java.time.Duration;
import java.util.List;
import javax.cache.CacheManager;
import javax.cache.configuration.Configuration;
import org.ehcache.config.builders.CacheConfigurationBuilder;
import org.ehcache.config.builders.ExpiryPolicyBuilder;
import org.ehcache.config.builders.ResourcePoolsBuilder;
import org.ehcache.jsr107.Eh107Configuration;

/** The caches that the application has always made in code, with Ehcache's configuration. */
final class JCaches {
  static final String RATES = "rates";

  private JCaches() {}

  static void create(CacheManager manager) {
    Configuration<Object, Object> configuration =
        Eh107Configuration.fromEhcacheCacheConfiguration(
            CacheConfigurationBuilder.newCacheConfigurationBuilder(
                    Object.class, Object.class, ResourcePoolsBuilder.heap(100))
                .withExpiry(ExpiryPolicyBuilder.timeToLiveExpiration(Duration.ofHours(1))));
    for (String name : List.of(RATES, Customers.BY_LOGIN)) {
      if (manager.getCache(name) == null) {
        manager.createCache(name, configuration);
      }
    }
  }
}
