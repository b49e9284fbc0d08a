package dev.twoq.spring.autoconfigure;

import dev.twoq.spring.TwoQCacheManager;
import dev.twoq.spring.internal.actuator.CacheDirectory;
import dev.twoq.spring.internal.actuator.TwoQMeterBinder;
import dev.twoq.spring.internal.managers.CreatedCaches;
import dev.twoq.spring.internal.managers.ManagerFinder;
import dev.twoq.spring.internal.startup.OnOurCaches;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Conditional;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.context.annotation.Role;

/**
 * Provides the endpoint, the health component and the meters for each {@link TwoQCacheManager}, and
 * for the caches of Hibernate and JCache.
 */
@AutoConfiguration(after = TwoQCacheAutoConfiguration.class)
@Conditional(OnOurCaches.class)
@Import({EndpointConfiguration.class, Boot3Health.class, Boot4Health.class})
public final class TwoQActuatorAutoConfiguration {
  TwoQActuatorAutoConfiguration() {}

  @Bean
  @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
  static ManagerFinder twoqManagerFinder() {
    return new ManagerFinder();
  }

  @Bean
  CacheDirectory twoqCacheDirectory(ManagerFinder managers, ListableBeanFactory beans) {
    return new CacheDirectory(() -> managers.registries(beans));
  }

  @Configuration(proxyBeanMethods = false)
  @ConditionalOnClass(name = "io.micrometer.core.instrument.MeterRegistry")
  static class Meters {
    @Bean
    TwoQMeterBinder twoqMeterBinder(
        CacheDirectory directory, ObjectProvider<CreatedCaches> created) {
      return new TwoQMeterBinder(directory, task -> created.ifAvailable(all -> all.listen(task)));
    }
  }
}
