package dev.twoq.spring.autoconfigure;

import dev.twoq.spring.internal.aop.Installer;
import dev.twoq.spring.internal.aop.InterceptorHints;
import dev.twoq.spring.internal.settings.StarterSwitches;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.ImportRuntimeHints;
import org.springframework.context.annotation.Role;
import org.springframework.core.env.Environment;

/**
 * Serves the cache annotations for every {@code TwoQCacheManager}, however it is declared or
 * wrapped. An application without Boot's auto-configuration can {@code @Import} this.
 */
@AutoConfiguration
@ImportRuntimeHints(InterceptorHints.class)
@Role(BeanDefinition.ROLE_INFRASTRUCTURE)
public final class TwoQInterceptorAutoConfiguration {
  TwoQInterceptorAutoConfiguration() {}

  /** The switch is read here and not in a condition, so that AOT does not fix it. */
  @Bean
  @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
  static Installer twoqInterceptorInstaller(
      ConfigurableListableBeanFactory beans, Environment environment) {
    return new Installer(
        beans,
        StarterSwitches.isInterceptorEnabled(environment),
        StarterSwitches.checkMode(environment));
  }
}
