package dev.twoq.spring.autoconfigure;

import dev.twoq.spring.TwoQCacheManager;
import dev.twoq.spring.internal.cache.CacheRegistry;
import dev.twoq.spring.internal.cache.CacheSetup;
import dev.twoq.spring.internal.cache.ClusterSupport;
import dev.twoq.spring.internal.settings.ClusterMode;
import dev.twoq.spring.internal.settings.PropertiesReport;
import dev.twoq.spring.internal.settings.Setting;
import dev.twoq.spring.internal.settings.TwoQSettings;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.cache.CacheManager;
import org.springframework.cache.interceptor.CacheAspectSupport;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Conditional;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.core.env.ConfigurableEnvironment;

/** The manager, under the conditions of Boot's own cache providers. */
@Configuration(proxyBeanMethods = false)
@ConditionalOnBean(CacheAspectSupport.class)
@ConditionalOnMissingBean(value = CacheManager.class, name = "cacheResolver")
@Conditional(ProviderCondition.class)
@Import({
  Boot3Customizers.class,
  Boot4Customizers.class,
  ClusterConfiguration.class,
  PropertiesReport.class,
  TwoQInterceptorAutoConfiguration.class
})
class ManagerConfiguration {
  @Bean
  TwoQSettings twoqSettings(ConfigurableEnvironment environment, ListableBeanFactory beans) {
    return new TwoQSettings(environment, beans);
  }

  @Bean
  TwoQCacheManager cacheManager(
      TwoQSettings settings,
      ObjectProvider<ClusterSupport> cluster,
      ObjectProvider<ManagerCustomizers> customizers) {
    TwoQCacheManager manager = new TwoQCacheManager();
    CacheSetup setup = CacheRegistry.of(manager).setup();
    settings.applyTo(setup);
    if (settings.clusterMode() != ClusterMode.NONE) {
      setup.setCluster(
          cluster.getIfAvailable(
              () -> {
                throw settings.refuse(Setting.MODE, ClusterConfiguration.NEEDS_REDIS);
              }));
    }
    customizers.forEach(generation -> generation.customize(manager));
    return manager;
  }
}
