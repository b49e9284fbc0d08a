package com.example;

import java.time.Duration;
import java.util.List;
import javax.cache.CacheManager;
import org.ehcache.config.builders.CacheConfigurationBuilder;
import org.ehcache.config.builders.ExpiryPolicyBuilder;
import org.ehcache.config.builders.ResourcePoolsBuilder;
import org.ehcache.jsr107.Eh107Configuration;

/** The caches that the application has always made in code. */
final class JCaches {
  static final String RATES = "rates";

  private JCaches() {}

  static void create(CacheManager manager) {
    for (String name : List.of(RATES, Customers.BY_LOGIN, Authority.class.getName())) {
      if (manager.getCache(name) == null) {
        manager.createCache(
            name,
            manager.getCachingProvider().getClass().getName().startsWith("org.ehcache")
                ? Eh107Configuration.fromEhcacheCacheConfiguration(
                    CacheConfigurationBuilder.newCacheConfigurationBuilder(
                            Object.class, Object.class, ResourcePoolsBuilder.heap(100))
                        .withExpiry(ExpiryPolicyBuilder.timeToLiveExpiration(Duration.ofHours(1))))
                : new javax.cache.configuration.MutableConfiguration<>());
      }
    }
  }
}
