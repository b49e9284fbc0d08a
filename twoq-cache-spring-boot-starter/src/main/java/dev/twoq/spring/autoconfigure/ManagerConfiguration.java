package dev.twoq.spring.autoconfigure;

import dev.twoq.spring.TwoQCacheManager;
import dev.twoq.spring.internal.settings.PropertiesReport;
import dev.twoq.spring.internal.startup.ManagerFactory;
import dev.twoq.spring.internal.startup.ProviderCondition;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.cache.CacheManager;
import org.springframework.cache.interceptor.CacheAspectSupport;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Conditional;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;

/** The manager, under the conditions of Boot's own cache providers. */
@Configuration(proxyBeanMethods = false)
@ConditionalOnBean(CacheAspectSupport.class)
@ConditionalOnMissingBean(value = CacheManager.class, name = "cacheResolver")
@Conditional(ProviderCondition.class)
@Import({PropertiesReport.class, TwoQInterceptorAutoConfiguration.class})
class ManagerConfiguration {
  @Bean
  TwoQCacheManager cacheManager(ManagerFactory factory) {
    return factory.createProvider();
  }
}
