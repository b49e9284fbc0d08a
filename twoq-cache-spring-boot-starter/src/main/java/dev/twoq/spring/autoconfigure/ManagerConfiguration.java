package dev.twoq.spring.autoconfigure;

import dev.twoq.spring.TwoQCacheManager;
import dev.twoq.spring.internal.registry.CacheSetup;
import dev.twoq.spring.internal.registry.ClusterSupport;
import dev.twoq.spring.internal.registry.ManagerAccess;
import dev.twoq.spring.internal.settings.ClusterMode;
import dev.twoq.spring.internal.settings.ClusterTransport;
import dev.twoq.spring.internal.settings.PropertiesReport;
import dev.twoq.spring.internal.settings.Setting;
import dev.twoq.spring.internal.settings.SettingsRefresh;
import dev.twoq.spring.internal.settings.TwoQSettings;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.config.ConfigurableBeanFactory;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.cache.CacheManager;
import org.springframework.cache.interceptor.CacheAspectSupport;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Conditional;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.util.ClassUtils;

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
  SettingsRefresh twoqSettingsRefresh(TwoQSettings settings) {
    return new SettingsRefresh(settings);
  }

  @Bean
  TwoQCacheManager cacheManager(
      TwoQSettings settings,
      SettingsRefresh refresh,
      ConfigurableBeanFactory beanFactory,
      ObjectProvider<ClusterSupport> cluster,
      ObjectProvider<ManagerCustomizers> customizers) {
    TwoQCacheManager manager = new TwoQCacheManager();
    CacheSetup setup = new CacheSetup(ManagerAccess.registryOf(manager));
    settings.applyTo(setup);
    if (settings.clusterMode() != ClusterMode.NONE) {
      ClusterSupport support =
          cluster.getIfAvailable(
              () -> {
                throw settings.refuse(Setting.MODE, whyNoCluster(settings, beanFactory));
              });
      if (!support.transport().equals(settings.clusterTransport().id())) {
        throw settings.refuse(
            Setting.MODE,
            "the application was built with AOT for the transport "
                + support.transport()
                + ", and that is fixed at build time");
      }
      setup.setCluster(support);
    }
    customizers.forEach(generation -> generation.customize(manager));
    refresh.keepInStep(ManagerAccess.registryOf(manager));
    return manager;
  }

  /**
   * With Redis there, the cluster's beans are missing only if they were chosen under other
   * properties.
   */
  private static String whyNoCluster(TwoQSettings settings, ConfigurableBeanFactory beanFactory) {
    return settings.clusterTransport() == ClusterTransport.POSTGRES
            || ClassUtils.isPresent(
                "org.springframework.data.redis.connection.RedisConnectionFactory",
                beanFactory.getBeanClassLoader())
        ? "the application was built with AOT and no cluster mode, and that is fixed at build time. Set the mode for the build too"
        : RedisClusterConfiguration.NEEDS_REDIS;
  }
}
