package dev.twoq.spring.internal.managers;

import dev.twoq.spring.TwoQCacheManager;
import dev.twoq.spring.internal.registry.CacheRegistry;
import dev.twoq.spring.internal.registry.ManagerAccess;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.springframework.aop.scope.ScopedProxyUtils;
import org.springframework.beans.factory.BeanFactoryUtils;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.beans.factory.config.ConfigurableBeanFactory;
import org.springframework.cache.CacheManager;
import org.springframework.core.PriorityOrdered;

/**
 * Finds our managers among the beans. It sees each as it is made, since a library for tracing may
 * then put a wrapper of any type in its place.
 */
public final class ManagerFinder implements BeanPostProcessor, PriorityOrdered {
  private final Map<String, CacheRegistry> seen = new ConcurrentHashMap<>();

  @Override
  public Object postProcessBeforeInitialization(Object bean, String name) {
    if (bean instanceof TwoQCacheManager && !ScopedProxyUtils.isScopedTarget(name)) {
      note(name, bean);
    }
    return bean;
  }

  /**
   * Returns the registries by their managers' bean names, and then those that have no bean. It
   * creates no other provider's manager.
   */
  public Map<String, CacheRegistry> registries(ListableBeanFactory beans) {
    Map<String, CacheRegistry> registries = new LinkedHashMap<>();
    for (String name :
        BeanFactoryUtils.beanNamesForTypeIncludingAncestors(beans, CacheManager.class)) {
      // A manager that was ready-made, belongs to a parent context or has a scope passes no
      // post-processor here.
      if (!seen.containsKey(name)
          && !ScopedProxyUtils.isScopedTarget(name)
          && !(beans instanceof ConfigurableBeanFactory factory
              && factory.isCurrentlyInCreation(name))
          && beans.isTypeMatch(name, TwoQCacheManager.class)) {
        note(name, beans.getBean(name));
      }
      CacheRegistry registry = seen.get(name);
      if (registry != null && !registries.containsValue(registry)) {
        registries.put(name, registry);
      }
    }
    beans
        .getBeanProvider(CreatedCaches.class)
        .ifAvailable(
            created ->
                created
                    .all()
                    .forEach(each -> addUnlessPresent(registries, each.getKey(), each.getValue())));
    return registries;
  }

  private static void addUnlessPresent(
      Map<String, CacheRegistry> registries, String name, CacheRegistry registry) {
    for (int number = 1; !registries.containsValue(registry); number++) {
      registries.putIfAbsent(number == 1 ? name : name + number, registry);
    }
  }

  /** A wrapper has no registry to give, and nor has a test's mock. */
  private void note(String name, Object manager) {
    CacheRegistry registry = ManagerAccess.findRegistry(manager);
    if (registry != null) {
      seen.put(name, registry);
    }
  }

  @Override
  public int getOrder() {
    return HIGHEST_PRECEDENCE;
  }
}
