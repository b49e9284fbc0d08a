package dev.twoq.spring.internal.settings;

import dev.twoq.cache.EvictionPolicy;
import dev.twoq.cache.internal.seam.Engine;
import dev.twoq.spring.internal.properties.Setting;
import dev.twoq.spring.internal.registry.CacheSetup;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;
import org.springframework.beans.BeanUtils;
import org.springframework.beans.factory.FactoryBean;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.context.properties.source.MapConfigurationPropertySource;
import org.springframework.context.annotation.Role;

/**
 * Gives {@code configprops} the settings as they were last read. Boot finds the product of a
 * factory bean there, but does not bind it. It must be imported: Boot would take a bean method's
 * type for the product's.
 */
@Role(BeanDefinition.ROLE_INFRASTRUCTURE)
public final class PropertiesReport implements FactoryBean<TwoQProperties> {
  /** Asked late, since any look-up by type makes a factory bean, even a post-processor's. */
  private final ObjectProvider<SettingsRefresh> refresh;

  public PropertiesReport(ObjectProvider<SettingsRefresh> refresh) {
    this.refresh = refresh;
  }

  @Override
  public TwoQProperties getObject() {
    TwoQSettings settings = refresh.getObject().current();
    Map<String, Object> given = new HashMap<>();
    settings.global().forEach((setting, value) -> given.put(setting.globalName(), value));
    Binder global = new Binder(new MapConfigurationPropertySource(given));
    TwoQProperties root = global.bindOrCreate("twoq", TwoQProperties.class);
    Map<String, TwoQProperties.PerCache> caches = new TreeMap<>();
    settings.cacheNames().forEach(name -> caches.put(name, perCache(settings, name)));
    return new TwoQProperties(
        root.enabled(),
        root.transactionAware(),
        root.checks(),
        root.maxRuntimeCaches(),
        root.maxMemory(),
        global.bindOrCreate("twoq.interceptor", TwoQProperties.Interceptor.class),
        global.bindOrCreate("twoq.hibernate", TwoQProperties.Hibernate.class),
        perCache(settings, CacheSetup.UNNAMED),
        caches,
        global.bindOrCreate("twoq.cluster", TwoQProperties.Cluster.class));
  }

  /** Binding would add every default, even that of an option which the cache's policy lacks. */
  private static TwoQProperties.PerCache perCache(TwoQSettings settings, String name) {
    Map<Setting, Object> values = settings.cache(name).values();
    values.putIfAbsent(Setting.ENABLED, true);
    values.putIfAbsent(Setting.POLICY, EvictionPolicy.TWO_Q);
    values.computeIfPresent(Setting.POLICY, (setting, policy) -> ((EvictionPolicy) policy).id());
    values.computeIfPresent(Setting.MAX_WEIGHT, (setting, weight) -> weight.toString());
    values.computeIfPresent(Setting.MAX_MEMORY, (setting, bytes) -> bytes.toString());
    if (MergedProperties.BOUNDS.stream().noneMatch(values::containsKey)) {
      if (settings.global().containsKey(Setting.BUDGET)) {
        values.put(Setting.MAX_MEMORY, Engine.SHARED);
      } else {
        values.put(Setting.SIZE, 10_000L);
      }
    }
    Object[] components =
        Arrays.stream(TwoQProperties.PerCache.class.getRecordComponents())
            .map(
                component ->
                    values.get(
                        Setting.find(Setting.Scope.CACHE, component.getName()).orElseThrow()))
            .toArray();
    return BeanUtils.instantiateClass(
        BeanUtils.getResolvableConstructor(TwoQProperties.PerCache.class), components);
  }

  @Override
  public Class<?> getObjectType() {
    return TwoQProperties.class;
  }

  @Override
  public boolean isSingleton() {
    return false;
  }
}
