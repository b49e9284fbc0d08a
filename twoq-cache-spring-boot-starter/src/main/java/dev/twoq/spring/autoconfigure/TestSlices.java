package dev.twoq.spring.autoconfigure;

import dev.twoq.spring.internal.support.Slices;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactoryUtils;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.support.BeanDefinitionRegistry;
import org.springframework.beans.factory.support.RootBeanDefinition;
import org.springframework.cache.CacheManager;
import org.springframework.cache.interceptor.CacheAspectSupport;
import org.springframework.cache.support.NoOpCacheManager;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.test.context.ContextConfigurationAttributes;
import org.springframework.test.context.ContextCustomizer;
import org.springframework.test.context.ContextCustomizerFactory;
import org.springframework.test.context.MergedContextConfiguration;

/**
 * Lets a test slice of an application with {@code @EnableCaching} start. Boot 3.5 gives a slice a
 * manager that caches nothing, and Boot 4 gives it none; with this both do as 3.5. Only Spring's
 * test framework loads this class.
 */
final class TestSlices implements ContextCustomizerFactory {
  @Override
  public @Nullable ContextCustomizer createContextCustomizer(
      Class<?> test, List<ContextConfigurationAttributes> configurations) {
    return new WithoutCaching();
  }

  /** A record, since the framework compares customizers to share contexts between tests. */
  private record WithoutCaching() implements ContextCustomizer {
    @Override
    public void customizeContext(
        ConfigurableApplicationContext context, MergedContextConfiguration configuration) {
      context.addBeanFactoryPostProcessor(
          beans -> {
            if (Slices.isSlice(context.getEnvironment())
                && lacksManager(beans)
                && beans instanceof BeanDefinitionRegistry registry) {
              registry.registerBeanDefinition(
                  "cacheManager", new RootBeanDefinition(NoOpCacheManager.class));
            }
          });
    }

    private static boolean lacksManager(ConfigurableListableBeanFactory beans) {
      return has(beans, CacheAspectSupport.class)
          && !has(beans, CacheManager.class)
          && !beans.containsBean("cacheManager")
          && !beans.containsBean("cacheResolver");
    }

    private static boolean has(ConfigurableListableBeanFactory beans, Class<?> type) {
      return BeanFactoryUtils.beanNamesForTypeIncludingAncestors(beans, type, true, false).length
          > 0;
    }
  }
}
