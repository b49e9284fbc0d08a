package dev.twoq.spring.autoconfigure;

import dev.twoq.spring.internal.aot.LibraryHints;
import dev.twoq.spring.internal.startup.StartUpMessage;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;
import org.springframework.context.annotation.ImportRuntimeHints;
import org.springframework.core.env.ConfigurableEnvironment;

/**
 * Provides a {@link dev.twoq.spring.TwoQCacheManager} under the conditions of Boot's own cache
 * providers, and logs whether it did. It also provides a {@link
 * dev.twoq.spring.TwoQCacheManagerFactory}.
 */
@AutoConfiguration(
    beforeName = {
      "org.springframework.boot.autoconfigure.cache.CacheAutoConfiguration",
      "org.springframework.boot.cache.autoconfigure.CacheAutoConfiguration"
    })
@Import({FactoryConfiguration.class, ManagerConfiguration.class, JCacheConfiguration.class})
@ImportRuntimeHints(LibraryHints.class)
public final class TwoQCacheAutoConfiguration {
  TwoQCacheAutoConfiguration() {}

  @Bean
  StartUpMessage twoqStartUpMessage(
      ConfigurableEnvironment environment, ListableBeanFactory beans) {
    return new StartUpMessage(environment, beans);
  }
}
