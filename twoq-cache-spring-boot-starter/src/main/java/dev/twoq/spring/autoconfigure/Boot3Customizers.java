package dev.twoq.spring.autoconfigure;

import dev.twoq.spring.internal.startup.ManagerCustomizers;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.cache.CacheManagerCustomizer;
import org.springframework.boot.autoconfigure.cache.CacheManagerCustomizers;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** Customizer beans on Boot 3.5. */
@Configuration(proxyBeanMethods = false)
@ConditionalOnClass(name = "org.springframework.boot.autoconfigure.cache.CacheManagerCustomizer")
class Boot3Customizers {
  @Bean
  ManagerCustomizers twoqManagerCustomizers(ObjectProvider<CacheManagerCustomizer<?>> beans) {
    return manager ->
        new CacheManagerCustomizers(beans.orderedStream().toList()).customize(manager);
  }
}
