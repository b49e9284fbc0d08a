package dev.twoq.spring.autoconfigure;

import dev.twoq.spring.internal.settings.StarterSwitches;
import dev.twoq.spring.internal.tables.TableTracker;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Role;
import org.springframework.core.env.ConfigurableEnvironment;

/** What serves {@code track-tables}. */
@Configuration(proxyBeanMethods = false)
@Role(BeanDefinition.ROLE_INFRASTRUCTURE)
class TableTrackingConfiguration {
  /** The setting is read here and not in a condition, so that AOT does not fix it. */
  @Bean
  @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
  static TableTracker twoqTableTracker(
      ConfigurableListableBeanFactory beans, ConfigurableEnvironment environment) {
    return new TableTracker(
        beans, StarterSwitches.isAnyCacheTracked(environment), System::nanoTime);
  }
}
