package com.example;

import javax.cache.CacheManager;
import org.springframework.boot.autoconfigure.cache.JCacheManagerCustomizer;
import org.springframework.boot.autoconfigure.orm.jpa.HibernatePropertiesCustomizer;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** The application's set-up of JCache, with the types of Boot 3. */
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
