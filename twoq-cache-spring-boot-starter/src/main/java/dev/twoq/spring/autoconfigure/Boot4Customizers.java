package dev.twoq.spring.autoconfigure;

import dev.twoq.spring.internal.startup.ManagerCustomizers;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.cache.autoconfigure.CacheManagerCustomizer;
import org.springframework.boot.cache.autoconfigure.CacheManagerCustomizers;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** Customizer beans on Boot 4. */
@Configuration(proxyBeanMethods = false)
@ConditionalOnClass(name = "org.springframework.boot.cache.autoconfigure.CacheManagerCustomizer")
class Boot4Customizers {
  @Bean
  ManagerCustomizers twoqManagerCustomizers(ObjectProvider<CacheManagerCustomizer<?>> beans) {
    return manager ->
        new CacheManagerCustomizers(beans.orderedStream().toList()).customize(manager);
  }
}
