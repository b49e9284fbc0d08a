package dev.twoq.spring.internal.startup;

import dev.twoq.spring.TwoQCacheManager;
import dev.twoq.spring.internal.change.ChangeReceiver;
import dev.twoq.spring.internal.managers.CreatedCaches;
import dev.twoq.spring.internal.managers.ManagerFinder;
import dev.twoq.spring.internal.registry.CacheRegistry;
import dev.twoq.spring.internal.settings.StarterSwitches;
import dev.twoq.spring.internal.settings.TwoQSettings;
import dev.twoq.spring.internal.support.CacheNames;
import dev.twoq.spring.internal.support.Slices;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.springframework.aot.AotDetector;
import org.springframework.beans.factory.BeanFactoryUtils;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.cache.CacheManager;
import org.springframework.cache.interceptor.CacheAspectSupport;
import org.springframework.core.env.ConfigurableEnvironment;

/**
 * Logs one line: which provider is in use, whether the endpoint allows writes, and what has no
 * effect. The latter makes it a warning.
 */
public final class StartUpMessage implements SmartInitializingSingleton {
  private static final Log log = LogFactory.getLog("dev.twoq.spring");
  private static final int NAMES_SHOWN = 3;
  private static final String FACTORY = "inject a TwoQCacheManagerFactory and call create()";
  private static final String BY_HAND =
      "a TwoQCacheManager built by hand reads no properties: " + FACTORY;

  private final ConfigurableEnvironment environment;
  private final ListableBeanFactory beans;

  public StartUpMessage(ConfigurableEnvironment environment, ListableBeanFactory beans) {
    this.environment = environment;
    this.beans = beans;
  }

  @Override
  public void afterSingletonsInstantiated() {
    CreatedCaches created = beans.getBeanProvider(CreatedCaches.class).getIfAvailable();
    if (created != null
        && StarterSwitches.isHibernateEnabled(environment)
        && !Slices.isSlice(environment)
        && created.all().stream()
            .noneMatch(each -> each.getKey().equals(ManagerFactory.HIBERNATE))) {
      log.warn(
          "twoq.hibernate.enabled is 'true', but the application has no JPA EntityManagerFactory with Hibernate");
    }
    Map<String, CacheRegistry> ours = new ManagerFinder().registries(beans);
    if (created == null || created.all().isEmpty()) {
      say(
          "twoq-cache does not provide the cache manager, because " + reason() + ".",
          "So these settings are unused: ",
          unused());
      return;
    }
    TwoQSettings settings = beans.getBean(TwoQSettings.class);
    boolean provider = beans.getBean(ManagerFactory.class).hasCreatedProvider();
    List<String> ignored = new ArrayList<>(provider ? settings.ignored() : settings.overruled());
    ProviderCondition.objection(environment)
        .filter(objection -> provider)
        .ifPresent(
            objection ->
                ignored.add(
                    "that "
                        + objection
                        + " (AOT fixes the provider at build time: set it for the build too)"));
    boolean onlyLibraries =
        !namesOf(CacheAspectSupport.class).isEmpty()
            && created.all().stream().allMatch(each -> each.getValue().isForLibrary());
    List<String> served = new ArrayList<>();
    ours.forEach(
        (name, registry) -> {
          if (created.contains(registry)) {
            served.add(name);
          } else if (!unused().isEmpty()) {
            ignored.add("twoq.* for the manager '" + name + "' (" + BY_HAND + ")");
          }
        });
    say(
        (provider
                ? "twoq-cache is the cache provider"
                : "twoq-cache provides the caches of " + served)
            + settings.budget()
            + settings.carriedOver()
            + "."
            + (onlyLibraries
                ? " It does not provide the cache manager, because " + reason() + "."
                : ""),
        "Ignored: ",
        ignored);
  }

  private void say(String first, String heading, List<String> ignored) {
    boolean writable =
        beans.getBeanProvider(ChangeReceiver.class).stream().anyMatch(ChangeReceiver::isWritable);
    String provider = first + (writable ? " The twoq endpoint allows writes." : "");
    if (ignored.isEmpty()) {
      log.info(CacheNames.printable(provider));
    } else {
      log.warn(CacheNames.printable(provider + " " + heading + String.join("; ", ignored) + "."));
    }
  }

  private List<String> unused() {
    List<String> names = StarterSwitches.namesOfManagerProperties(environment);
    return names.size() <= NAMES_SHOWN
        ? names
        : List.of(
            String.join("; ", names.subList(0, NAMES_SHOWN)),
            "and " + (names.size() - NAMES_SHOWN) + " more");
  }

  private String reason() {
    if (namesOf(CacheAspectSupport.class).isEmpty()) {
      return "the application has no @EnableCaching";
    }
    return ProviderCondition.objection(environment).orElseGet(this::ownBean);
  }

  private String ownBean() {
    if (AotDetector.useGeneratedArtifacts()) {
      return "it stepped aside when the application was built with AOT, and that is fixed at build time";
    }
    if (beans.containsBean("cacheResolver")) {
      return "the application has a bean named cacheResolver";
    }
    List<String> managers = namesOf(CacheManager.class);
    if (managers.isEmpty()) {
      return "the application sets up its caching itself";
    }
    return "the application has its own CacheManager bean '"
        + managers.get(0)
        + (beans.isTypeMatch(managers.get(0), TwoQCacheManager.class)
            ? "', and " + BY_HAND
            : "'. For a manager of ours beside it, or inside a composite, " + FACTORY);
  }

  private List<String> namesOf(Class<?> type) {
    return List.of(BeanFactoryUtils.beanNamesForTypeIncludingAncestors(beans, type, true, false));
  }
}
