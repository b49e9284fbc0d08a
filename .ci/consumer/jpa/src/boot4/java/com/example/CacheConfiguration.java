package com.example;

import javax.cache.CacheManager;
import org.springframework.boot.cache.autoconfigure.JCacheManagerCustomizer;
import org.springframework.boot.hibernate.autoconfigure.HibernatePropertiesCustomizer;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** The application's set-up of JCache, with the types of Boot 4. */
@Configuration(proxyBeanMethods = false)
class CacheConfiguration {
  @Bean
  JCacheManagerCustomizer createCaches() {
    return JCaches::create;
  }

  @Bean
  HibernatePropertiesCustomizer useTheSameManager(CacheManager manager) {
    return properties -> properties.put("hibernate.javax.cache.cache_manager", manager);
  }
}
