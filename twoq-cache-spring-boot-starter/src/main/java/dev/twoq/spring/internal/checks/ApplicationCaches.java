package dev.twoq.spring.internal.checks;

import static java.util.Objects.requireNonNullElse;

import dev.twoq.spring.internal.findings.Findings;
import dev.twoq.spring.internal.registry.CacheRegistry;
import dev.twoq.spring.internal.registry.ClusterSupport;
import java.lang.reflect.Modifier;
import java.util.Collection;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.cache.interceptor.AbstractCacheResolver;
import org.springframework.cache.interceptor.CacheResolver;
import org.springframework.util.function.SingletonSupplier;

/** What the application context tells of a cache: whose it is, and who else might fill it. */
final class ApplicationCaches implements KeyChecks.Surroundings {
  private final ConfigurableListableBeanFactory beans;
  private final Map<String, CacheRegistry> registries;
  private final @Nullable CacheRegistry usual;
  private final boolean partial;

  /** It is asked for only when a finding is in sight, since it reads every bean's class. */
  private final Supplier<ManualUses> manualUses;

  private final Collection<Class<?>> types;

  /**
   * Takes our managers by their bean names, of which there is at least one, and the classes of the
   * application's beans.
   *
   * @param partial whether the context has only some of the application's beans, as a test slice
   *     does
   */
  ApplicationCaches(
      ConfigurableListableBeanFactory beans,
      Map<String, CacheRegistry> registries,
      @Nullable CacheResolver resolver,
      Collection<Class<?>> types,
      boolean partial) {
    this.beans = beans;
    this.registries = registries;
    this.types = types;
    this.partial = partial;
    manualUses = SingletonSupplier.of(() -> new ManualUses(types));
    Object manager =
        resolver instanceof AbstractCacheResolver byName ? byName.getCacheManager() : null;
    usual =
        registries.keySet().stream()
            .filter(name -> beans.containsBean(name) && beans.getBean(name) == manager)
            .map(registries::get)
            .findFirst()
            .orElse(null);
  }

  /** Returns null for another provider's cache. */
  private @Nullable CacheRegistry registryOf(CacheUse use) {
    return use.manager().isBlank() ? usual : registries.get(use.manager());
  }

  /** Those for another provider's cache are listed with our first manager's. */
  Findings findingsFor(CacheUse use) {
    return requireNonNullElse(registryOf(use), registries.values().iterator().next()).findings();
  }

  @Override
  public boolean comparesText(CacheUse use) {
    CacheRegistry registry = registryOf(use);
    ClusterSupport cluster = registry == null ? null : registry.cluster();
    return registry == null || (cluster != null && cluster.mode().equals("two-level"));
  }

  @Override
  public boolean isUsedByHand(CacheUse use) {
    return manualUses.get().names(use.cache());
  }

  @Override
  public boolean mayBeFilledUnseen(CacheUse use) {
    CacheRegistry registry = registryOf(use);
    return partial
        || registry == null
        || registry.cluster() != null
        || registry.declares(use.cache())
        || beans.getParentBeanFactory() != null
        || types.stream().anyMatch(ApplicationCaches::hidesItsAnnotations)
        || manualUses.get().usesCaches()
        || isUsedByHand(use);
  }

  /**
   * A bean that has not been made yet may be known only by an interface, and a mock stands in for a
   * class that we do not see.
   */
  private static boolean hidesItsAnnotations(Class<?> type) {
    return Modifier.isAbstract(type.getModifiers()) || type.getName().contains("$MockitoMock$");
  }
}
