package dev.twoq.spring.internal.startup;

import dev.twoq.spring.internal.jcache.ConfiguredCacheSource;
import dev.twoq.spring.internal.managers.CreatedCaches;
import dev.twoq.spring.internal.registry.CacheRegistry;
import dev.twoq.spring.internal.registry.ManagedCache;
import dev.twoq.spring.internal.settings.OtherProviders;
import dev.twoq.spring.internal.support.CacheNames;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import javax.cache.CacheManager;
import javax.cache.Caching;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.core.env.Environment;
import org.springframework.util.ClassUtils;

/**
 * Sets JCache up in time. Our provider's manager gets the settings before any bean can make a
 * cache, and the application's customizers run before Hibernate looks for their caches.
 */
public final class JCacheStartUp implements BeanPostProcessor, SmartInitializingSingleton {
  /** Boot's name for the manager's bean. */
  public static final String MANAGER = "jCacheCacheManager";

  private final ConfigurableListableBeanFactory beans;
  private final Environment environment;
  private final boolean ours;
  private final @Nullable Class<?> persistenceUnit;
  private final Set<CacheManager> configured = new HashSet<>();

  public JCacheStartUp(ConfigurableListableBeanFactory beans, Environment environment) {
    this.beans = beans;
    this.environment = environment;
    ClassLoader loader = beans.getBeanClassLoader();
    ours = JCacheProviders.isOursChosen(environment, loader);
    persistenceUnit = load("org.springframework.orm.jpa.EntityManagerFactoryInfo");
    if (ours) {
      configure(
          Caching.getCachingProvider(
                  JCacheProviders.chosen(environment, loader).orElseThrow(), loader)
              .getCacheManager(null, loader));
    }
  }

  /** Does nothing for another provider's manager. */
  public synchronized void configure(CacheManager manager) {
    if (ours && configured.add(manager)) {
      ConfiguredCacheSource.install(
          manager, () -> beans.getBean(ManagerFactory.class).createForLibrary("jcache", false));
    }
  }

  @Override
  public Object postProcessBeforeInitialization(Object bean, String name) {
    if (persistenceUnit != null && persistenceUnit.isInstance(bean) && isWanted()) {
      beans.getBean(MANAGER);
      beans.registerDependentBean(MANAGER, name);
    }
    return bean;
  }

  private @Nullable Class<?> load(String type) {
    ClassLoader loader = beans.getBeanClassLoader();
    return ClassUtils.isPresent(type, loader) ? ClassUtils.resolveClassName(type, loader) : null;
  }

  /** A provider that is merely on the class path is not started. */
  private boolean isWanted() {
    return beans.containsBeanDefinition(MANAGER)
        && (ours
            || environment.containsProperty("spring.cache.jcache.config")
            || OtherProviders.BOOT_PACKAGES.stream()
                .map(boot -> boot + "JCacheManagerCustomizer")
                .flatMap(type -> Stream.ofNullable(load(type)))
                .anyMatch(type -> beans.getBeanNamesForType(type, true, false).length > 0));
  }

  @Override
  public void afterSingletonsInstantiated() {
    if (isWanted() && beans.getBean(MANAGER) instanceof CacheManager jcache) {
      Set<String> names = ConcurrentHashMap.newKeySet();
      jcache.getCacheNames().forEach(names::add);
      beans.getBean(CreatedCaches.class).all().stream()
          .map(Map.Entry::getValue)
          .filter(registry -> !registry.isForLibrary())
          .forEach(registry -> registry.listen(name -> warnIfAlsoInJCache(registry, name, names)));
    }
  }

  /** An application that has moved to our manager may think that such a cache still expires. */
  private static void warnIfAlsoInJCache(
      CacheRegistry registry, String name, Set<String> unwarned) {
    ManagedCache cache = registry.find(name);
    if (cache != null
        && Stream.of("ttl", "timeToIdle", "expiry")
            .noneMatch(cache.settings().values()::containsKey)
        && unwarned.remove(name)) {
      LogFactory.getLog("dev.twoq.spring")
          .warn(
              CacheNames.printable(
                  "Spring's cache '"
                      + name
                      + "' is not the JCache cache of that name, and does not have its size or expiry. Set them under twoq.caches."
                      + name));
    }
  }
}
