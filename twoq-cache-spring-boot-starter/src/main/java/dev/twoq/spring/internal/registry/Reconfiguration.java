package dev.twoq.spring.internal.registry;

import dev.twoq.cache.Tuning;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/**
 * Brings a manager's caches to new definitions. It touches only what the definitions change, so
 * that a cache which an operator has switched off or resized stays so through other changes.
 */
public final class Reconfiguration {
  /** A policy is built around these, and so takes them only as it is put in place. */
  private static final Set<String> STRUCTURAL_OPTIONS = Set.of("k", "period", "queues", "lifetime");

  /** A cache that lacks one of these would keep values for longer than it is meant to. */
  private static final Set<String> LIFETIMES =
      Set.of("timeToIdle", "nullTtl", "expiry", "refreshAfter");

  /** What became of one cache. The sets have settings' names, as the goal does. */
  public record Result(
      String cache,
      EffectiveSettings goal,
      Set<String> applied,
      Set<String> needRestart,
      boolean offForGood) {}

  public final CacheRegistry registry;

  private final CacheDefinitions definitions;
  private final Map<ManagedCache, EffectiveSettings> goals =
      new TreeMap<>(Comparator.comparing(cache -> cache.cache().getName()));

  /**
   * Tries the definitions on every cache there is and on these names, and throws if any is wrong.
   * Nothing changes until {@link #apply}.
   */
  public Reconfiguration(
      CacheRegistry registry, CacheDefinitions definitions, Collection<String> toCome) {
    this.registry = registry;
    this.definitions = definitions;
    toCome.stream()
        .filter(
            name ->
                !registry.isForLibrary() && registry.find(name) == null && registry.allows(name))
        .forEach(name -> registry.tryOut(name, definitions));
    tryOutNewCaches();
  }

  private void tryOutNewCaches() {
    for (ManagedCache each : registry.all()) {
      goals.computeIfAbsent(
          each,
          cache ->
              registry
                  .tryOut(cache.cache().getName(), definitions)
                  .orElseGet(cache.configured::switchedOff));
    }
  }

  /** Puts the definitions in force, for the caches to come too. */
  public List<Result> apply() {
    while (!registry.replaceDefinitions(definitions, goals.keySet())) {
      tryOutNewCaches();
    }
    return goals.entrySet().stream().map(goal -> apply(goal.getKey(), goal.getValue())).toList();
  }

  private Result apply(ManagedCache cache, EffectiveSettings goal) {
    String name = cache.cache().getName();
    EffectiveSettings before = cache.settings();
    Set<String> changed = goal.differences(cache.configured);
    cache.configured = goal;
    if (changed.contains(EffectiveSettings.TTL) && cache.fault == null) {
      cache.setTtl(goal.ttl());
    }
    Set<String> lacking = goal.differences(before);
    boolean fit = cache.fault == null && Collections.disjoint(lacking, LIFETIMES);
    if (changed.contains(EffectiveSettings.ENABLED) && (fit || !goal.enabled())) {
      cache.engine.switchTo(goal.enabled());
    }
    // A weigher is fixed, and with it the kind and the unit of the bound.
    boolean resize =
        changed.contains(goal.boundName())
            && goal.boundName().equals(before.boundName())
            && !goal.sharesBudget()
            && !before.sharesBudget()
            && !lacking.contains("weigher");
    Tuning tuning = resize ? Tuning.keep().withSize(goal.bound()) : Tuning.keep();
    if (changed.contains(EffectiveSettings.POLICY)
        || (goal.policy() == before.policy()
            && !Collections.disjoint(changed, EffectiveSettings.OPTIONS))) {
      cache.engine.retune(tuning.withPolicy(goal.policy()), options(before, goal, changed));
      registry.announce(name);
    } else if (resize) {
      cache.core().retune(tuning);
    }
    EffectiveSettings after = cache.settings();
    Set<String> needRestart = new LinkedHashSet<>(changed);
    needRestart.retainAll(goal.differences(after));
    return new Result(name, goal, after.differences(before), needRestart, cache.fault != null);
  }

  private static Map<String, Number> options(
      EffectiveSettings present, EffectiveSettings goal, Set<String> changed) {
    if (goal.policy() != present.policy()) {
      return goal.options();
    }
    Map<String, Number> options = present.options();
    for (String name : changed) {
      if (EffectiveSettings.OPTIONS.contains(name) && !STRUCTURAL_OPTIONS.contains(name)) {
        options.compute(name, (same, old) -> goal.options().get(name));
      }
    }
    return options;
  }
}
