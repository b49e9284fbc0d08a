package dev.twoq.spring.internal.registry;

import dev.twoq.cache.MemoryBudget;
import dev.twoq.cache.Tuning;
import dev.twoq.spring.internal.store.CacheStore;
import java.util.function.LongSupplier;

/** A manager's caches in the hands of an application's tests. */
public final class RegistryUnderTest {
  private final CacheRegistry registry;

  /** The size of the budget before the first test. */
  private long budgetBytes;

  /** Gives the caches to come this ticker, and has their callers run any background refresh. */
  public RegistryUnderTest(CacheRegistry registry, LongSupplier ticker) {
    this.registry = registry;
    registry.runLocked(() -> registry.factory.testTicker = ticker);
  }

  /** Makes each cache as good as new. Beans hold the caches, so they cannot be replaced. */
  public void reset() {
    MemoryBudget budget = registry.budget();
    if (budget != null) {
      budgetBytes = budgetBytes == 0 ? budget.bytes() : budgetBytes;
      budget.resize(budgetBytes);
    }
    for (ManagedCache cache : registry.all()) {
      CacheStore store = cache.store();
      store.clearNow(null, false);
      store.refreshes.clear();
      if (store.verifier != null) {
        store.verifier.reset();
      }
      undoLiveChanges(cache);
      cache.engine.resetStats();
    }
  }

  private void undoLiveChanges(ManagedCache cache) {
    EffectiveSettings goal = cache.configured;
    EffectiveSettings now = cache.settings();
    if (cache.fault != null || goal.differences(now).isEmpty()) {
      return;
    }
    cache.engine.switchTo(goal.enabled());
    cache.setTtl(goal.ttl());
    Tuning tuning = Tuning.keep().withPolicy(goal.policy());
    boolean resizes =
        goal.boundName().equals(now.boundName()) && !goal.sharesBudget() && !now.sharesBudget();
    cache.engine.retune(resizes ? tuning.withSize(goal.bound()) : tuning, goal.options());
    registry.announce(cache.cache().getName());
  }
}
