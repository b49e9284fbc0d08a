package dev.twoq.spring.autoconfigure;

import dev.twoq.spring.internal.actuator.CacheDirectory;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.health.autoconfigure.contributor.ConditionalOnEnabledHealthIndicator;
import org.springframework.boot.health.contributor.Health;
import org.springframework.boot.health.contributor.HealthIndicator;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/**
 * The health component on Boot 4. It is always UP: a cache must not take its application out of
 * service.
 */
@Configuration(proxyBeanMethods = false)
@ConditionalOnClass(
    name = {
      "org.springframework.boot.health.contributor.HealthIndicator",
      "org.springframework.boot.health.autoconfigure.contributor.ConditionalOnEnabledHealthIndicator"
    })
class Boot4Health {
  @Bean
  @ConditionalOnEnabledHealthIndicator("twoq")
  @ConditionalOnMissingBean(name = "twoqHealthIndicator")
  HealthIndicator twoqHealthIndicator(CacheDirectory directory) {
    return () -> Health.up().withDetails(directory.healthDetails()).build();
  }
}
