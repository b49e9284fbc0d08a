package dev.twoq.spring.internal.startup;

import dev.twoq.spring.TwoQCacheManager;
import dev.twoq.spring.TwoQCacheManagerFactory;
import dev.twoq.spring.internal.findings.CheckMode;
import dev.twoq.spring.internal.managers.CreatedCaches;
import dev.twoq.spring.internal.managers.RegistryCustomizer;
import dev.twoq.spring.internal.properties.ClusterMode;
import dev.twoq.spring.internal.properties.ClusterTransport;
import dev.twoq.spring.internal.properties.Setting;
import dev.twoq.spring.internal.registry.CacheRegistry;
import dev.twoq.spring.internal.registry.CacheSetup;
import dev.twoq.spring.internal.registry.ClusterSupport;
import dev.twoq.spring.internal.registry.LibraryCaches;
import dev.twoq.spring.internal.registry.ManagerAccess;
import dev.twoq.spring.internal.settings.SettingsRefresh;
import dev.twoq.spring.internal.settings.TwoQSettings;
import org.springframework.beans.factory.config.ConfigurableBeanFactory;
import org.springframework.util.ClassUtils;

/**
 * Gives managers and libraries the application's settings, budget and cluster. It reads no setting
 * and joins no cluster until it is first used.
 */
public final class ManagerFactory implements TwoQCacheManagerFactory {
  public static final String BEAN = "twoqCacheManagerFactory";

  /** The name of the cluster's bean, on either transport. */
  public static final String CLUSTER_BEAN = "twoqCluster";

  public static final String NEEDS_REDIS =
      "that needs Redis: add the dependency org.springframework.boot:spring-boot-starter-data-redis, or set twoq.cluster.transport=postgres";
  public static final String HIBERNATE = "hibernate";

  private final SettingsRefresh refresh;
  private final CreatedCaches created;
  private final ConfigurableBeanFactory beans;
  private volatile boolean provider;

  public ManagerFactory(
      SettingsRefresh refresh, CreatedCaches created, ConfigurableBeanFactory beans) {
    this.refresh = refresh;
    this.created = created;
    this.beans = beans;
  }

  /** Creates the starter's own manager. */
  public TwoQCacheManager createProvider() {
    provider = true;
    return create();
  }

  boolean hasCreatedProvider() {
    return provider;
  }

  @Override
  public TwoQCacheManager create() {
    TwoQCacheManager manager = new TwoQCacheManager();
    CacheRegistry registry = ManagerAccess.registryOf(manager);
    customize(registry);
    TwoQSettings settings = refresh.current();
    settings.applyTo(new CacheSetup(registry));
    joinCluster(registry);
    if (settings.get(Setting.CHECKS, CheckMode.class, CheckMode.WARN) == CheckMode.NONE) {
      registry.findings().switchOff();
    }
    beans.getBeanProvider(ManagerCustomizers.class).forEach(each -> each.customize(manager));
    refresh.keepInStep(registry);
    created.add("twoq", registry);
    return manager;
  }

  /** Takes the name that actuator shows in place of a manager's. */
  public LibraryCaches createForLibrary(String library, boolean clustered) {
    LibraryCaches caches = created.newLibraryCaches();
    customize(caches.registry);
    refresh.current().applyToLibrary(new CacheSetup(caches.registry));
    if (clustered) {
      joinCluster(caches.registry);
    }
    refresh.keepInStep(caches.registry);
    created.add(library, caches.registry);
    return caches;
  }

  private void customize(CacheRegistry registry) {
    beans.getBeanProvider(RegistryCustomizer.class).forEach(each -> each.customize(registry));
  }

  /** The cluster is that of the settings at start-up, whatever a refresh has said since. */
  private void joinCluster(CacheRegistry registry) {
    TwoQSettings settings = beans.getBean(TwoQSettings.class);
    if (settings.clusterMode() == ClusterMode.NONE) {
      return;
    }
    ClusterSupport cluster =
        beans
            .getBeanProvider(ClusterSupport.class)
            .getIfAvailable(
                () -> {
                  throw settings.refuse(Setting.MODE, whyNoCluster(settings, beans));
                });
    if (!cluster.transport().equals(settings.clusterTransport().id())) {
      throw settings.refuse(
          Setting.MODE,
          "the application was built with AOT for the transport "
              + cluster.transport()
              + ", and that is fixed at build time");
    }
    // The beans that use the factory are then destroyed while the cluster can still send.
    beans.registerDependentBean(CLUSTER_BEAN, BEAN);
    new CacheSetup(registry).setCluster(cluster);
  }

  /**
   * With Redis there, the cluster's beans are missing only if they were chosen under other
   * properties.
   */
  private static String whyNoCluster(TwoQSettings settings, ConfigurableBeanFactory beanFactory) {
    return settings.clusterTransport() == ClusterTransport.POSTGRES
            || ClassUtils.isPresent(
                "org.springframework.data.redis.connection.RedisConnectionFactory",
                beanFactory.getBeanClassLoader())
        ? "the application was built with AOT and no cluster mode, and that is fixed at build time. Set the mode for the build too"
        : NEEDS_REDIS;
  }
}
