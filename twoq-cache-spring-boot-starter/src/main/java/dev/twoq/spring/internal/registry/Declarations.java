package dev.twoq.spring.internal.registry;

import dev.twoq.cache.MemoryBudget;
import dev.twoq.cache.TwoQCacheBuilder;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What has been declared about a manager's caches. Guarded by the registry's lock. */
final class Declarations {
  private final Map<String, Consumer<TwoQCacheBuilder<Object, Object>>> declared = new HashMap<>();
  private final Map<String, Map<String, String>> proposed = new HashMap<>();
  private final Set<String> disabled = new HashSet<>();
  private final Set<String> toCheck = new LinkedHashSet<>(List.of(CacheSetup.UNNAMED));
  private Consumer<TwoQCacheBuilder<Object, Object>> defaults = builder -> {};
  private CacheDefinitions definitions = CacheDefinitions.NONE;
  private boolean closedSet;
  private Consumer<TwoQCacheBuilder<Object, Object>> budget = builder -> {};
  private @Nullable MemoryBudget shared;
  private Runnable ifNoCacheShares = () -> {};

  void addDefaults(Consumer<TwoQCacheBuilder<Object, Object>> settings) {
    defaults = defaults.andThen(settings);
  }

  void declare(String name, Consumer<TwoQCacheBuilder<Object, Object>> settings) {
    declared.merge(name, settings, Consumer::andThen);
  }

  /** See {@link LibraryCaches#open}. */
  void declareForLibrary(
      String name,
      Map<String, String> proposal,
      Consumer<TwoQCacheBuilder<Object, Object>> required) {
    proposed.put(name, proposal);
    declared.put(name, required);
  }

  Map<String, String> proposedFor(String name) {
    return proposed.getOrDefault(name, Map.of());
  }

  void forget(String name) {
    proposed.remove(name);
    declared.remove(name);
  }

  void setBudget(MemoryBudget shared, Supplier<RuntimeException> ifUnused) {
    this.shared = shared;
    budget = builder -> builder.budget(shared);
    ifNoCacheShares =
        () -> {
          throw ifUnused.get();
        };
  }

  @Nullable MemoryBudget sharedBudget() {
    return shared;
  }

  /** Throws if there is a budget. */
  void refuseUnusedBudget() {
    ifNoCacheShares.run();
  }

  void disable(String name) {
    declared.putIfAbsent(name, builder -> {});
    disabled.add(name);
  }

  void closeSet(Collection<String> names) {
    names.forEach(name -> declared.putIfAbsent(name, builder -> {}));
    closedSet = true;
  }

  void checkAtStartUp(String name) {
    toCheck.add(name);
  }

  void setDefinitions(CacheDefinitions definitions) {
    this.definitions = definitions;
  }

  CacheDefinitions definitions() {
    return definitions;
  }

  Set<String> names() {
    return Set.copyOf(declared.keySet());
  }

  /** Returns the names that stand for caches made at run time. A closed set has no such caches. */
  List<String> namesToCheck() {
    return closedSet ? List.of() : List.copyOf(toCheck);
  }

  boolean isDeclared(String name) {
    return declared.containsKey(name);
  }

  boolean allows(String name) {
    return !closedSet || isDeclared(name);
  }

  boolean isDisabled(String name) {
    return disabled.contains(name);
  }

  /** Returns all of a cache's settings, in the order in which they override each other. */
  Consumer<TwoQCacheBuilder<Object, Object>> settings(String name, CacheDefinition definition) {
    Consumer<TwoQCacheBuilder<Object, Object>> askedBudget =
        definition.asksForBudget() ? budget : builder -> {};
    return budget
        .andThen(definition::applyFallbacksTo)
        .andThen(defaults)
        .andThen(askedBudget)
        .andThen(definition::applyTo)
        .andThen(declared.getOrDefault(name, builder -> {}));
  }
}
