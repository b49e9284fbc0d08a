package dev.twoq.spring.autoconfigure;

import dev.twoq.spring.internal.cluster.redis.RedisCacheSettings;
import dev.twoq.spring.internal.cluster.redis.RedisCluster;
import dev.twoq.spring.internal.properties.Setting;
import dev.twoq.spring.internal.registry.ClusterSupport;
import dev.twoq.spring.internal.settings.TwoQSettings;
import dev.twoq.spring.internal.startup.ManagerFactory;
import java.util.function.Consumer;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Conditional;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Lazy;
import org.springframework.data.redis.cache.RedisCacheConfiguration;
import org.springframework.data.redis.cache.RedisCacheManager;
import org.springframework.data.redis.connection.RedisConnectionFactory;

/** A cluster on Redis. Nothing of it loads unless that is chosen and Spring Data Redis is there. */
@Configuration(proxyBeanMethods = false)
@ConditionalOnClass(name = "org.springframework.data.redis.connection.RedisConnectionFactory")
@Conditional(ClusterConditions.OnRedis.class)
class RedisClusterConfiguration {
  private static final String CLUSTER = ManagerFactory.CLUSTER_BEAN;

  /**
   * Applies Boot's {@code RedisCacheManagerBuilderCustomizer} beans, whose type depends on its
   * generation.
   */
  interface BuilderCustomizers extends Consumer<RedisCacheManager.RedisCacheManagerBuilder> {}

  @Bean(CLUSTER)
  @Lazy
  ClusterSupport twoqCluster(
      TwoQSettings settings,
      ConfigurableApplicationContext context,
      ObjectProvider<RedisConnectionFactory> factories,
      ObjectProvider<RedisCacheConfiguration> format,
      ObjectProvider<BuilderCustomizers> customizers) {
    RedisConnectionFactory redis =
        factories.getIfAvailable(
            () -> {
              throw settings.refuse(Setting.MODE, ManagerFactory.NEEDS_REDIS);
            });
    ConfigurableListableBeanFactory beans = context.getBeanFactory();
    for (String name : beans.getBeanNamesForType(RedisConnectionFactory.class)) {
      if (beans.getSingleton(name) == redis) {
        beans.registerDependentBean(name, CLUSTER);
      }
    }
    RedisCacheSettings springs =
        new RedisCacheSettings(
            settings,
            redis,
            context,
            format.getIfAvailable(),
            builder -> customizers.forEach(each -> each.accept(builder)));
    return new RedisCluster(
        settings,
        context.getEnvironment().getProperty("spring.application.name", "application"),
        redis,
        springs);
  }

  @Configuration(proxyBeanMethods = false)
  @ConditionalOnClass(
      name = {
        "org.springframework.boot.autoconfigure.cache.RedisCacheManagerBuilderCustomizer",
        "org.springframework.data.redis.cache.RedisCacheManager"
      })
  static class Boot3 {
    @Bean
    BuilderCustomizers twoqRedisCustomizers(
        ObjectProvider<
                org.springframework.boot.autoconfigure.cache.RedisCacheManagerBuilderCustomizer>
            beans) {
      return builder -> beans.orderedStream().forEach(bean -> bean.customize(builder));
    }
  }

  @Configuration(proxyBeanMethods = false)
  @ConditionalOnClass(
      name = {
        "org.springframework.boot.cache.autoconfigure.RedisCacheManagerBuilderCustomizer",
        "org.springframework.data.redis.cache.RedisCacheManager"
      })
  static class Boot4 {
    @Bean
    BuilderCustomizers twoqRedisCustomizers(
        ObjectProvider<
                org.springframework.boot.cache.autoconfigure.RedisCacheManagerBuilderCustomizer>
            beans) {
      return builder -> beans.orderedStream().forEach(bean -> bean.customize(builder));
    }
  }
}
