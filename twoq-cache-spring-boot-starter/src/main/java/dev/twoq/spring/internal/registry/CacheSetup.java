package dev.twoq.spring.internal.registry;

import dev.twoq.cache.InvalidSettingException;
import dev.twoq.cache.MemoryBudget;
import dev.twoq.cache.TwoQCacheBuilder;
import dev.twoq.spring.internal.transaction.Transactions;
import java.util.Collection;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Takes a manager's configuration. A change is refused once a cache that it affects exists. */
public final class CacheSetup {
  public static final int DEFAULT_MAX_RUNTIME_CACHES = RuntimeLimits.DEFAULT_MAX_CACHES;

  /** Stands for the caches that no setting names, when the defaults are checked. */
  public static final String UNNAMED = "";

  private final CacheRegistry registry;
  private final Declarations declarations;
  private final RuntimeLimits limits;
  private final CacheFactory factory;

  public CacheSetup(CacheRegistry registry) {
    this.registry = registry;
    declarations = registry.declarations;
    limits = registry.limits;
    factory = registry.factory;
  }

  public void configureDefaults(Consumer<TwoQCacheBuilder<Object, Object>> settings) {
    registry.beforeAnyUse(() -> declarations.addDefaults(settings));
  }

  public void configure(String name, Consumer<TwoQCacheBuilder<Object, Object>> settings) {
    registry.beforeUse(name, () -> declarations.declare(name, settings));
  }

  /** Has the settings of a cache checked at start-up, without creating it. */
  public void check(String name) {
    registry.beforeUse(name, () -> declarations.checkAtStartUp(name));
  }

  public void disable(String name) {
    registry.beforeUse(name, () -> declarations.disable(name));
  }

  public void setCacheNames(Collection<String> names) {
    registry.beforeAnyUse(() -> declarations.closeSet(names));
  }

  public void setDefinitions(CacheDefinitions definitions) {
    registry.beforeAnyUse(() -> declarations.setDefinitions(definitions));
  }

  public void setMaxRuntimeCaches(int max) {
    if (max < 0) {
      throw new InvalidSettingException("maxRuntimeCaches", max, "it must be at least 0");
    }
    registry.beforeAnyUse(() -> limits.setMaxCaches(max));
  }

  public void setTransactionAware(boolean aware) {
    if (aware && !Transactions.SUPPORTED) {
      throw new InvalidSettingException(
          "transactionAware", true, "it needs org.springframework:spring-tx on the class path");
    }
    registry.beforeAnyUse(() -> factory.setTransactionAware(aware));
  }

  /** Gives a budget to the caches without a bound, and takes the fault for when there are none. */
  public void setBudget(MemoryBudget budget, Supplier<RuntimeException> ifUnused) {
    registry.beforeAnyUse(() -> declarations.setBudget(budget, ifUnused));
  }

  public void setCluster(ClusterSupport cluster) {
    registry.beforeAnyUse(() -> factory.setCluster(cluster));
  }
}
