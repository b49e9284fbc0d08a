package dev.twoq.spring.test;

import static java.util.Objects.requireNonNull;

import dev.twoq.spring.autoconfigure.TwoQCacheAutoConfiguration;
import dev.twoq.spring.internal.support.Slices;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.AutoConfigurationPackages;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.cache.interceptor.CacheAspectSupport;
import org.springframework.context.annotation.ConditionContext;
import org.springframework.context.annotation.Conditional;
import org.springframework.context.annotation.ConfigurationCondition;
import org.springframework.core.env.Environment;
import org.springframework.core.type.AnnotatedTypeMetadata;

/**
 * Switches caching on where a test has left out the class with {@code @EnableCaching}. A whole
 * application that lacks the annotation caches nothing in production, and its tests must show that.
 */
@AutoConfiguration(before = TwoQCacheAutoConfiguration.class)
@ConditionalOnMissingBean(CacheAspectSupport.class)
@Conditional(SliceCachingConfiguration.OnPartOfAnApplication.class)
@EnableCaching(proxyTargetClass = true)
final class SliceCachingConfiguration {
  /** Tells whether the context is one of Boot's slices, or has only the classes that it names. */
  static boolean isPartOfAnApplication(Environment environment, BeanFactory beans) {
    return Slices.isSlice(environment)
        || !beans.containsBean(AutoConfigurationPackages.class.getName());
  }

  static final class OnPartOfAnApplication implements ConfigurationCondition {
    @Override
    public ConfigurationPhase getConfigurationPhase() {
      return ConfigurationPhase.REGISTER_BEAN;
    }

    @Override
    public boolean matches(ConditionContext context, AnnotatedTypeMetadata metadata) {
      return isPartOfAnApplication(
          context.getEnvironment(), requireNonNull(context.getBeanFactory()));
    }
  }
}
