package dev.twoq.spring.test;

import dev.twoq.spring.internal.support.Slices;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.config.SingletonBeanRegistry;
import org.springframework.beans.factory.support.BeanDefinitionRegistry;
import org.springframework.beans.factory.support.BeanDefinitionRegistryPostProcessor;
import org.springframework.boot.context.config.ConfigDataEnvironmentPostProcessor;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.MapPropertySource;

/**
 * Gives a test the application's properties, and overrides those that it cannot use. This runs
 * after every other customizer has added its source, and before any condition is evaluated.
 */
final class TestProperties implements BeanDefinitionRegistryPostProcessor {
  private static final String CACHE_TYPE = "spring.cache.type";

  private final ConfigurableEnvironment environment;
  private final boolean clustered;
  private final Map<String, Object> overrides = new ConcurrentHashMap<>();

  TestProperties(ConfigurableEnvironment environment, boolean clustered) {
    this.environment = environment;
    this.clustered = clustered;
  }

  @Override
  public void postProcessBeanDefinitionRegistry(BeanDefinitionRegistry registry) {
    if (!isStartedByBoot(registry)) {
      ConfigDataEnvironmentPostProcessor.applyTo(environment);
    }
    if (!clustered) {
      overrides.put("twoq.cluster.mode", "none");
    }
    if (environment.getProperty(CACHE_TYPE, "").strip().equalsIgnoreCase("none")) {
      overrides.put(CACHE_TYPE, "");
    }
    environment
        .getPropertySources()
        .addFirst(new MapPropertySource("@AutoConfigureTwoQCache", overrides));
  }

  private static boolean isStartedByBoot(BeanDefinitionRegistry registry) {
    return registry instanceof SingletonBeanRegistry beans
        && beans.containsSingleton("springApplicationArguments");
  }

  /** Any part of an application may lack the beans that the settings name, as a slice may. */
  @Override
  public void postProcessBeanFactory(ConfigurableListableBeanFactory beans) {
    if (SliceCachingConfiguration.isPartOfAnApplication(environment, beans)) {
      overrides.put(Slices.AUTO_CONFIGURATION, "false");
    }
  }
}
