package dev.twoq.spring.test;

import dev.twoq.spring.autoconfigure.TwoQCacheAutoConfiguration;
import dev.twoq.spring.autoconfigure.TwoQInterceptorAutoConfiguration;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.aot.AotDetector;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.support.BeanDefinitionRegistry;
import org.springframework.beans.factory.support.RootBeanDefinition;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.test.context.ContextConfigurationAttributes;
import org.springframework.test.context.ContextCustomizer;
import org.springframework.test.context.ContextCustomizerFactory;
import org.springframework.test.context.MergedContextConfiguration;
import org.springframework.test.context.TestContextAnnotationUtils;

/**
 * Sets up the context of a test that has {@link AutoConfigureTwoQCache}. It uses none of Boot's
 * test classes, which have other names in each generation. A record, since the framework compares
 * customizers to share contexts between tests.
 */
record TestCachesCustomizer(boolean clustered) implements ContextCustomizer {
  private static final String TICKER = "twoqTestTicker";

  @Override
  public void customizeContext(
      ConfigurableApplicationContext context, MergedContextConfiguration configuration) {
    ConfigurableListableBeanFactory beans = context.getBeanFactory();
    // The contexts of a hierarchy share the topmost one's ticker.
    if (!beans.containsBean(TICKER)) {
      beans.registerSingleton(TICKER, new TestTicker());
    }
    TestCaches caches = new TestCaches(beans.getBean(TICKER, TestTicker.class));
    beans.registerSingleton(TestCaches.BEAN, caches);
    beans.addBeanPostProcessor(caches.managerCollector());
    context.addBeanFactoryPostProcessor(new TestProperties(context.getEnvironment(), clustered));
    if (!AotDetector.useGeneratedArtifacts() && beans instanceof BeanDefinitionRegistry registry) {
      registry.registerBeanDefinition(
          Imports.class.getName(), new RootBeanDefinition(Imports.class));
    }
  }

  @ImportAutoConfiguration({
    SliceCachingConfiguration.class,
    TwoQCacheAutoConfiguration.class,
    TwoQInterceptorAutoConfiguration.class
  })
  static final class Imports {}

  static final class Factory implements ContextCustomizerFactory {
    @Override
    public @Nullable ContextCustomizer createContextCustomizer(
        Class<?> test, List<ContextConfigurationAttributes> configurations) {
      AutoConfigureTwoQCache annotation =
          TestContextAnnotationUtils.findMergedAnnotation(test, AutoConfigureTwoQCache.class);
      return annotation == null ? null : new TestCachesCustomizer(annotation.clustered());
    }
  }
}
