package dev.twoq.spring.autoconfigure;

import dev.twoq.spring.TwoQCacheManager;
import dev.twoq.spring.internal.actuator.CacheDirectory;
import dev.twoq.spring.internal.actuator.TwoQMeterBinder;
import dev.twoq.spring.internal.cache.CacheRegistry;
import java.util.LinkedHashMap;
import java.util.Map;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;

/**
 * Provides the endpoint, the health component and the meters for each {@link TwoQCacheManager}
 * bean.
 */
@AutoConfiguration(after = TwoQCacheAutoConfiguration.class)
@ConditionalOnBean(TwoQCacheManager.class)
@Import({EndpointConfiguration.class, Boot3Health.class, Boot4Health.class})
public final class TwoQActuatorAutoConfiguration {
  TwoQActuatorAutoConfiguration() {}

  @Bean
  CacheDirectory twoqCacheDirectory(Map<String, TwoQCacheManager> managers) {
    Map<String, CacheRegistry> registries = new LinkedHashMap<>();
    managers.forEach((name, manager) -> registries.put(name, CacheRegistry.of(manager)));
    return new CacheDirectory(registries);
  }

  @Configuration(proxyBeanMethods = false)
  @ConditionalOnClass(name = "io.micrometer.core.instrument.MeterRegistry")
  static class Meters {
    @Bean
    TwoQMeterBinder twoqMeterBinder(CacheDirectory directory) {
      return new TwoQMeterBinder(directory);
    }
  }
}
