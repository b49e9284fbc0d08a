package dev.twoq.spring.internal.checks;

import dev.twoq.spring.internal.findings.CachingBugsException;
import dev.twoq.spring.internal.findings.CheckMode;
import dev.twoq.spring.internal.findings.Finding;
import dev.twoq.spring.internal.plan.MethodPlanner;
import dev.twoq.spring.internal.registry.CacheRegistry;
import dev.twoq.spring.internal.support.Slices;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.cache.config.CacheManagementConfigUtils;
import org.springframework.cache.interceptor.CacheAspectSupport;
import org.springframework.core.env.Environment;
import org.springframework.util.function.SingletonSupplier;

/**
 * Looks for caching bugs in all the application's beans, lazy ones too. It creates none of them.
 */
public final class StartUpChecks {
  private static final Log log = LogFactory.getLog("dev.twoq.spring");

  private final ConfigurableListableBeanFactory beans;
  private final MethodPlanner planner;
  private final Map<String, CacheRegistry> registries;

  /** Takes our managers by their bean names. */
  public StartUpChecks(
      ConfigurableListableBeanFactory beans,
      CacheAspectSupport aspect,
      Map<String, CacheRegistry> registries) {
    this.beans = beans;
    this.registries = registries;
    planner = new MethodPlanner(aspect, beans);
  }

  /**
   * Throws in the mode {@code fail} if there are findings.
   *
   * @param types the application's bean classes, each with whether its proxy is made of interfaces
   * @param extended those that have any of this library's own annotations
   */
  public void run(Map<Class<?>, Boolean> types, Set<Class<?>> extended, CheckMode mode) {
    if (registries.isEmpty()) {
      return;
    }
    attempt(() -> check(types, extended));
    List<Finding> found =
        registries.values().stream()
            .flatMap(registry -> registry.findings().all().stream())
            .toList();
    if (mode == CheckMode.FAIL && !found.isEmpty()) {
      throw new CachingBugsException(found);
    }
  }

  private void check(Map<Class<?>, Boolean> types, Set<Class<?>> extended) {
    boolean partial = Slices.isSlice(beans.getBean(Environment.class));
    ApplicationCaches caches =
        new ApplicationCaches(
            beans, registries, planner.configured().getCacheResolver(), types.keySet(), partial);
    BiConsumer<CacheUse, Finding> report =
        (use, finding) -> caches.findingsFor(use).report(finding);
    boolean proxies = beans.containsBean(CacheManagementConfigUtils.CACHE_ADVISOR_BEAN_NAME);
    List<CacheUse> reachable = new ArrayList<>();
    types.forEach(
        (type, behindInterfaces) ->
            attempt(
                () -> {
                  BeanUses bean =
                      BeanUses.of(type, behindInterfaces, extended.contains(type), planner);
                  for (CacheUse use : bean.all()) {
                    if (!proxies
                        || use.kind() != CacheUse.Kind.EVICT
                        || bean.barringModifiers(use.method()) == 0) {
                      reachable.add(use);
                    }
                  }
                  MethodChecks.run(bean, proxies, report);
                  if (proxies && !bean.all().isEmpty()) {
                    Supplier<ManualUses> byHand =
                        SingletonSupplier.of(() -> new ManualUses(List.of(type)));
                    SelfInvocations.run(
                        bean,
                        (use, finding) -> {
                          // A bean that names the cache in its code may evict by hand.
                          if (use.kind() == CacheUse.Kind.READ
                              || !byHand.get().names(use.cache())) {
                            report.accept(use, finding);
                          }
                        });
                  }
                }));
    KeyChecks keys = new KeyChecks(reachable, caches);
    reachable.forEach(
        use ->
            Optional.ofNullable(keys.check(use)).ifPresent(finding -> report.accept(use, finding)));
  }

  /** A class that cannot be read must not stop the application. */
  private static void attempt(Runnable checks) {
    try {
      checks.run();
    } catch (RuntimeException | LinkageError failure) {
      log.debug("A check for caching bugs was skipped", failure);
    }
  }
}
