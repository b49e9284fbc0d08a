package dev.twoq.spring.autoconfigure;

import dev.twoq.spring.internal.actuator.CacheDirectory;
import org.springframework.boot.actuate.autoconfigure.health.ConditionalOnEnabledHealthIndicator;
import org.springframework.boot.actuate.health.Health;
import org.springframework.boot.actuate.health.HealthIndicator;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/**
 * The health component on Boot 3.5. It is always UP: a cache must not take its application out of
 * service.
 */
@Configuration(proxyBeanMethods = false)
@ConditionalOnClass(
    name = {
      "org.springframework.boot.actuate.health.HealthIndicator",
      "org.springframework.boot.actuate.autoconfigure.health.ConditionalOnEnabledHealthIndicator"
    })
class Boot3Health {
  @Bean
  @ConditionalOnEnabledHealthIndicator("twoq")
  @ConditionalOnMissingBean(name = "twoqHealthIndicator")
  HealthIndicator twoqHealthIndicator(CacheDirectory directory) {
    return () -> Health.up().withDetails(directory.healthDetails()).build();
  }
}
