package dev.twoq.spring.autoconfigure;

import dev.twoq.spring.internal.managers.CreatedCaches;
import dev.twoq.spring.internal.settings.SettingsRefresh;
import dev.twoq.spring.internal.settings.StarterSwitches;
import dev.twoq.spring.internal.settings.TwoQSettings;
import dev.twoq.spring.internal.startup.ManagerFactory;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.config.ConfigurableBeanFactory;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Condition;
import org.springframework.context.annotation.ConditionContext;
import org.springframework.context.annotation.Conditional;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.context.annotation.Lazy;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.type.AnnotatedTypeMetadata;

/**
 * The factory of managers, and what its managers share. It is there even when the starter steps
 * aside, so the settings and the cluster are lazy.
 */
@Configuration(proxyBeanMethods = false)
@Conditional(FactoryConfiguration.OnStarterEnabled.class)
@Import({
  Boot3Customizers.class,
  Boot4Customizers.class,
  ClusterConfiguration.class,
  HibernateConfiguration.class,
  TableTrackingConfiguration.class
})
class FactoryConfiguration {
  @Bean
  @Lazy
  TwoQSettings twoqSettings(ConfigurableEnvironment environment, ListableBeanFactory beans) {
    return new TwoQSettings(environment, beans);
  }

  @Bean
  SettingsRefresh twoqSettingsRefresh(ObjectProvider<TwoQSettings> settings) {
    return new SettingsRefresh(settings::getObject);
  }

  @Bean
  CreatedCaches twoqCreatedCaches() {
    return new CreatedCaches();
  }

  @Bean(ManagerFactory.BEAN)
  ManagerFactory twoqCacheManagerFactory(
      SettingsRefresh refresh, CreatedCaches created, ConfigurableBeanFactory beans) {
    return new ManagerFactory(refresh, created, beans);
  }

  static final class OnStarterEnabled implements Condition {
    @Override
    public boolean matches(ConditionContext context, AnnotatedTypeMetadata metadata) {
      return StarterSwitches.isStarterEnabled(context.getEnvironment());
    }
  }
}
