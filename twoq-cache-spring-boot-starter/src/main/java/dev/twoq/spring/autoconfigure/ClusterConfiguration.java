package dev.twoq.spring.autoconfigure;

import static java.util.Objects.requireNonNull;

import dev.twoq.spring.internal.cluster.RedisCluster;
import dev.twoq.spring.internal.cluster.SharedFormat;
import dev.twoq.spring.internal.settings.ClusterMode;
import dev.twoq.spring.internal.settings.Setting;
import dev.twoq.spring.internal.settings.TwoQSettings;
import java.util.function.Consumer;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Condition;
import org.springframework.context.annotation.ConditionContext;
import org.springframework.context.annotation.Conditional;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.type.AnnotatedTypeMetadata;
import org.springframework.data.redis.cache.RedisCacheConfiguration;
import org.springframework.data.redis.cache.RedisCacheManager;
import org.springframework.data.redis.connection.RedisConnectionFactory;

/**
 * The cluster's beans. Nothing of it loads unless a mode is chosen and Spring Data Redis is there.
 */
@Configuration(proxyBeanMethods = false)
@ConditionalOnClass(name = "org.springframework.data.redis.connection.RedisConnectionFactory")
@Conditional(ClusterConfiguration.ModeChosen.class)
class ClusterConfiguration {
  static final String NEEDS_REDIS =
      "that needs Redis: add the dependency org.springframework.boot:spring-boot-starter-data-redis";

  /**
   * Applies Boot's {@code RedisCacheManagerBuilderCustomizer} beans, whose type depends on its
   * generation.
   */
  interface BuilderCustomizers extends Consumer<RedisCacheManager.RedisCacheManagerBuilder> {}

  @Bean
  RedisCluster twoqCluster(
      TwoQSettings settings,
      ApplicationContext context,
      ObjectProvider<RedisConnectionFactory> factories,
      ObjectProvider<RedisCacheConfiguration> format,
      ObjectProvider<BuilderCustomizers> customizers) {
    RedisConnectionFactory redis =
        factories.getIfAvailable(
            () -> {
              throw settings.refuse(Setting.MODE, NEEDS_REDIS);
            });
    RedisCacheManager formats =
        settings.clusterMode() == ClusterMode.TWO_LEVEL
            ? SharedFormat.springManager(
                redis,
                context,
                format.getIfAvailable(),
                builder -> customizers.forEach(each -> each.accept(builder)))
            : null;
    return new RedisCluster(
        settings,
        context.getEnvironment().getProperty("spring.application.name", "application"),
        redis,
        formats);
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

  static final class ModeChosen implements Condition {
    @Override
    public boolean matches(ConditionContext context, AnnotatedTypeMetadata metadata) {
      return new TwoQSettings(
                  (ConfigurableEnvironment) context.getEnvironment(),
                  requireNonNull(context.getBeanFactory()))
              .clusterMode()
          != ClusterMode.NONE;
    }
  }
}
