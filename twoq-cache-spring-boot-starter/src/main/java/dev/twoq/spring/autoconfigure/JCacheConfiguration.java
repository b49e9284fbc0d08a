package dev.twoq.spring.autoconfigure;

import static java.util.Objects.requireNonNull;

import dev.twoq.spring.TwoQCacheManager;
import dev.twoq.spring.internal.startup.JCacheProviders;
import dev.twoq.spring.internal.startup.JCacheStartUp;
import dev.twoq.spring.internal.startup.ManagerFactory;
import dev.twoq.spring.internal.startup.ProviderCondition;
import java.io.IOException;
import java.util.List;
import java.util.Properties;
import java.util.function.Consumer;
import javax.cache.CacheManager;
import javax.cache.Caching;
import javax.cache.configuration.MutableConfiguration;
import javax.cache.spi.CachingProvider;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.ConditionContext;
import org.springframework.context.annotation.Conditional;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.ConfigurationCondition;
import org.springframework.context.annotation.Lazy;
import org.springframework.context.annotation.Role;
import org.springframework.core.env.Environment;
import org.springframework.core.type.AnnotatedTypeMetadata;

/**
 * The bean of type {@code javax.cache.CacheManager}. Boot makes one only while JCache serves
 * Spring's annotations, but applications also give it to Hibernate or use it themselves.
 */
@Configuration(proxyBeanMethods = false)
@ConditionalOnClass(name = "javax.cache.Caching")
@Conditional(JCacheConfiguration.OnProvider.class)
class JCacheConfiguration {
  /** Boot's customizer beans, whose types depend on its generation. */
  record Customizers(
      List<Consumer<Properties>> ofProperties, List<Consumer<CacheManager>> ofManager) {}

  @Bean
  @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
  static JCacheStartUp twoqJCacheStartUp(
      ConfigurableListableBeanFactory beans, Environment environment) {
    return new JCacheStartUp(beans, environment);
  }

  @Bean(JCacheStartUp.MANAGER)
  @Lazy
  @ConditionalOnMissingBean
  CacheManager jCacheCacheManager(
      ApplicationContext context,
      JCacheStartUp startUp,
      ObjectProvider<Customizers> customizers,
      ObjectProvider<javax.cache.configuration.Configuration<?, ?>> defaults)
      throws IOException {
    Environment environment = context.getEnvironment();
    ClassLoader loader = context.getClassLoader();
    Properties properties = new Properties();
    customizers.forEach(all -> all.ofProperties.forEach(each -> each.accept(properties)));
    CachingProvider provider =
        Caching.getCachingProvider(
            JCacheProviders.chosen(environment, loader).orElseThrow(), loader);
    String file = environment.getProperty("spring.cache.jcache.config", "");
    CacheManager manager =
        provider.getCacheManager(
            file.isBlank() ? null : context.getResource(file).getURI(), loader, properties);
    startUp.configure(manager);
    for (String name : springsCaches(environment)) {
      if (manager.getCache(name) == null) {
        manager.createCache(name, defaults.getIfAvailable(MutableConfiguration::new));
      }
    }
    customizers.forEach(all -> all.ofManager.forEach(each -> each.accept(manager)));
    return manager;
  }

  /** Returns the caches that Boot would create, if JCache is to serve Spring's annotations. */
  private static List<String> springsCaches(Environment environment) {
    return "jcache".equalsIgnoreCase(environment.getProperty(ProviderCondition.TYPE))
        ? Binder.get(environment)
            .bind("spring.cache.cache-names", Bindable.listOf(String.class))
            .orElse(List.of())
        : List.of();
  }

  /** Another provider needs the bean from us only where our manager has displaced Boot's. */
  static final class OnProvider implements ConfigurationCondition {
    @Override
    public ConfigurationPhase getConfigurationPhase() {
      return ConfigurationPhase.REGISTER_BEAN;
    }

    @Override
    public boolean matches(ConditionContext context, AnnotatedTypeMetadata metadata) {
      ConfigurableListableBeanFactory beans = requireNonNull(context.getBeanFactory());
      return beans.containsBean(ManagerFactory.BEAN)
          && (JCacheProviders.isOursChosen(context.getEnvironment(), context.getClassLoader())
              || (beans.getBeanNamesForType(TwoQCacheManager.class, true, false).length > 0
                  && JCacheProviders.chosen(context.getEnvironment(), context.getClassLoader())
                      .isPresent()));
    }
  }

  @Configuration(proxyBeanMethods = false)
  @ConditionalOnClass(
      name = {
        "javax.cache.Caching",
        "org.springframework.boot.autoconfigure.cache.JCacheManagerCustomizer"
      })
  static class Boot3 {
    @Bean
    @Lazy
    Customizers twoqJCacheCustomizers(
        ObjectProvider<org.springframework.boot.autoconfigure.cache.JCachePropertiesCustomizer>
            ofProperties,
        ObjectProvider<org.springframework.boot.autoconfigure.cache.JCacheManagerCustomizer>
            ofManager) {
      return new Customizers(
          ofProperties.orderedStream().<Consumer<Properties>>map(each -> each::customize).toList(),
          ofManager.orderedStream().<Consumer<CacheManager>>map(each -> each::customize).toList());
    }
  }

  @Configuration(proxyBeanMethods = false)
  @ConditionalOnClass(
      name = {
        "javax.cache.Caching",
        "org.springframework.boot.cache.autoconfigure.JCacheManagerCustomizer"
      })
  static class Boot4 {
    @Bean
    @Lazy
    Customizers twoqJCacheCustomizers(
        ObjectProvider<org.springframework.boot.cache.autoconfigure.JCachePropertiesCustomizer>
            ofProperties,
        ObjectProvider<org.springframework.boot.cache.autoconfigure.JCacheManagerCustomizer>
            ofManager) {
      return new Customizers(
          ofProperties.orderedStream().<Consumer<Properties>>map(each -> each::customize).toList(),
          ofManager.orderedStream().<Consumer<CacheManager>>map(each -> each::customize).toList());
    }
  }
}
