package dev.twoq.spring.test;

import dev.twoq.spring.TwoQCacheManager;
import dev.twoq.spring.internal.managers.RegistryCustomizer;
import dev.twoq.spring.internal.registry.CacheRegistry;
import dev.twoq.spring.internal.registry.ManagerAccess;
import dev.twoq.spring.internal.registry.RegistryUnderTest;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.springframework.beans.factory.config.BeanPostProcessor;

/** All the caches of one test context: the starter's, and those of managers built by hand. */
final class TestCaches implements RegistryCustomizer {
  static final String BEAN = "twoqTestCaches";

  private final TestTicker ticker;
  private final Map<CacheRegistry, RegistryUnderTest> registries = new ConcurrentHashMap<>();

  TestCaches(TestTicker ticker) {
    this.ticker = ticker;
  }

  @Override
  public void customize(CacheRegistry registry) {
    registries.computeIfAbsent(registry, own -> new RegistryUnderTest(own, ticker::nanoTime));
  }

  /** Returns what takes in a manager built by hand, before it creates its declared caches. */
  BeanPostProcessor managerCollector() {
    return new BeanPostProcessor() {
      @Override
      public Object postProcessBeforeInitialization(Object bean, String name) {
        CacheRegistry registry =
            bean instanceof TwoQCacheManager ? ManagerAccess.findRegistry(bean) : null;
        if (registry != null) {
          customize(registry);
        }
        return bean;
      }
    };
  }

  void reset() {
    registries.values().forEach(RegistryUnderTest::reset);
  }
}
