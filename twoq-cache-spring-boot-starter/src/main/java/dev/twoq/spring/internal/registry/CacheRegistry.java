package dev.twoq.spring.internal.registry;

import dev.twoq.cache.MemoryBudget;
import dev.twoq.spring.internal.findings.Findings;
import dev.twoq.spring.internal.store.ReadTracker;
import dev.twoq.spring.internal.tags.TagEvictor;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Holds a manager's caches. Finding one takes no lock. Adding one takes the same lock as a change
 * of configuration, so a change either reaches the cache or is refused.
 */
public final class CacheRegistry {
  private final Map<String, ManagedCache> caches = new ConcurrentHashMap<>();
  private final List<Consumer<String>> listeners = new CopyOnWriteArrayList<>();

  private final Set<String> leftToLibraries = ConcurrentHashMap.newKeySet();
  private final boolean forLibrary;

  private final ReentrantLock lock = new ReentrantLock();
  final Declarations declarations = new Declarations();
  final RuntimeLimits limits = new RuntimeLimits();
  private final TagEvictor tags = new TagEvictor();
  private final Findings findings =
      new Findings(name -> resolve(name, definitions()).callOptions().ignoredFindings());
  final CacheFactory factory;

  public CacheRegistry() {
    this(false);
  }

  CacheRegistry(boolean forLibrary) {
    this.forLibrary = forLibrary;
    factory = new CacheFactory(declarations, tags, findings, forLibrary);
  }

  /** Tells whether these are {@link LibraryCaches}. */
  public boolean isForLibrary() {
    return forLibrary;
  }

  public Findings findings() {
    return findings;
  }

  /** Tells whether the settings or the code name a cache. */
  public boolean declares(String name) {
    return locked(() -> declarations.isDeclared(name));
  }

  public TagEvictor tags() {
    return tags;
  }

  public @Nullable ClusterSupport cluster() {
    return factory.cluster();
  }

  /** Returns the budget of {@code twoq.max-memory}, if there is one. */
  public @Nullable MemoryBudget budget() {
    return locked(() -> Optional.ofNullable(declarations.sharedBudget())).orElse(null);
  }

  public @Nullable ManagedCache find(String name) {
    return caches.get(name);
  }

  /**
   * Like {@link #find}, but it gives null for a cache that is {@linkplain #hideIfUnused hidden}.
   */
  public @Nullable ManagedCache findShown(String name) {
    ManagedCache cache = caches.get(name);
    return cache == null || cache.hidden ? null : cache;
  }

  public Collection<ManagedCache> all() {
    return Collections.unmodifiableCollection(caches.values());
  }

  /** Returns the names of the caches that exist or have been declared, sorted. */
  public Collection<String> names() {
    Set<String> names = new TreeSet<>(caches.keySet());
    names.addAll(locked(declarations::names));
    names.removeIf(name -> leftToLibraries.contains(name) && findShown(name) == null);
    return Collections.unmodifiableSet(names);
  }

  /** Returns null for a name outside the closed set. */
  public @Nullable ManagedCache getOrCreate(String name) {
    ManagedCache cache = caches.get(name);
    return cache != null ? cache : create(name);
  }

  /** The same for the application, whose request shows that it wants a hidden cache after all. */
  public @Nullable ManagedCache handOut(String name) {
    ManagedCache cache = getOrCreate(name);
    if (cache != null && cache.hidden) {
      cache.hidden = false;
      announce(name);
    }
    return cache;
  }

  /**
   * Hears that a library has a cache of this name. A manager creates a cache for each name under
   * {@code twoq.caches}, but this one was probably meant for the library alone. So an unused cache
   * of that name is not listed until the application asks for it.
   */
  public void hideIfUnused(String name) {
    if (declares(name) && leftToLibraries.add(name)) {
      ManagedCache cache = caches.get(name);
      if (cache != null && !cache.hasBeenUsed()) {
        cache.hidden = true;
        announce(name);
      }
    }
  }

  void remove(String name) {
    ManagedCache cache =
        locked(
            () -> {
              declarations.forget(name);
              return caches.remove(name);
            });
    if (cache != null) {
      cache.engine.switchTo(false);
      announce(name);
    }
  }

  /** Creates the declared caches, and finds the faults that would wait for one made at run time. */
  public void createDeclared() {
    names().forEach(this::getOrCreate);
    // This throws if the settings of a cache that may be made later are wrong.
    possibleSettings();
  }

  /** Returns the settings of the caches there are, and of those that may be made at run time. */
  private List<EffectiveSettings> possibleSettings() {
    List<EffectiveSettings> possible = new ArrayList<>();
    all().forEach(cache -> possible.add(cache.configured));
    locked(declarations::namesToCheck)
        .forEach(name -> tryOut(name, definitions()).ifPresent(possible::add));
    return possible;
  }

  /** Throws if these registries have a budget, and none of their caches can share it. */
  public static void checkBudgetIsUsed(List<CacheRegistry> all) {
    if (all.stream()
        .flatMap(each -> each.possibleSettings().stream())
        .noneMatch(EffectiveSettings::sharesBudget)) {
      all.forEach(each -> each.runLocked(each.declarations::refuseUnusedBudget));
    }
  }

  /**
   * Returns what a cache would run with under these definitions, or throws what is wrong with them.
   */
  Optional<EffectiveSettings> tryOut(String name, CacheDefinitions definitions) {
    CacheDefinition definition = resolve(name, definitions);
    return locked(() -> factory.tryOut(name, definition));
  }

  private @Nullable ManagedCache create(String name) {
    while (locked(() -> admits(name))) {
      CacheDefinitions definitions = definitions();
      CacheDefinition definition = resolve(name, definitions);
      // They may have been replaced meanwhile, by a refresh that did not see this cache.
      if (locked(() -> declarations.definitions() == definitions && add(name, definition))) {
        definitions.created(name);
        announce(name);
      }
    }
    return caches.get(name);
  }

  private CacheDefinition resolve(String name, CacheDefinitions definitions) {
    Map<String, String> proposed = proposedFor(name);
    return proposed == null
        ? definitions.resolve(name)
        : definitions.resolveForLibrary(name, proposed);
  }

  /** Returns what a library has {@linkplain LibraryCaches#open proposed}; null for a manager. */
  public @Nullable Map<String, String> proposedFor(String name) {
    return forLibrary ? locked(() -> declarations.proposedFor(name)) : null;
  }

  /** Resolve them outside the lock: the beans that settings name may ask for a cache. */
  private CacheDefinitions definitions() {
    return locked(declarations::definitions);
  }

  /** Exempts a cache that is still to come from the limits on those made at run time. */
  public void declareIfAllowed(String name) {
    runLocked(
        () -> {
          if (declarations.allows(name) && !declarations.isDeclared(name)) {
            declarations.declare(name, builder -> {});
          }
        });
  }

  boolean allows(String name) {
    return locked(() -> declarations.allows(name));
  }

  /**
   * Replaces the definitions for the caches to come, unless there is a cache beyond those known.
   */
  boolean replaceDefinitions(CacheDefinitions definitions, Set<ManagedCache> known) {
    return locked(
        () -> {
          boolean complete = known.containsAll(caches.values());
          if (complete) {
            declarations.setDefinitions(definitions);
          }
          return complete;
        });
  }

  /** Tells whether the cache is both missing and allowed. Throws if it would pass a limit. */
  private boolean admits(String name) {
    if (caches.containsKey(name) || !declarations.allows(name)) {
      return false;
    }
    if (!declarations.isDeclared(name)) {
      ClusterSupport cluster = cluster();
      if (cluster != null && !cluster.allows(name)) {
        return false;
      }
      limits.check(name);
    }
    return true;
  }

  private boolean add(String name, CacheDefinition definition) {
    // The name, or the last place, may have been taken while the definition was resolved.
    if (!admits(name)) {
      return false;
    }
    ManagedCache cache = factory.create(name, definition);
    if (!forLibrary) {
      ReadTracker tracker = cache.store().tracker;
      tags.addCache(cache.engine, tracker == null ? (tag, entries) -> {} : tracker::evicted);
    }
    caches.put(name, cache);
    if (!declarations.isDeclared(name)) {
      limits.countCache();
    }
    return true;
  }

  /**
   * Tells the listener the name of each cache there is, and of each one that is later created,
   * retuned, hidden or removed.
   */
  public void listen(Consumer<String> listener) {
    listeners.add(listener);
    caches.keySet().forEach(listener);
  }

  void announce(String name) {
    listeners.forEach(listener -> listener.accept(name));
  }

  public void close() {
    factory.close();
  }

  /** Makes a change that affects every cache, unless it comes too late. */
  void beforeAnyUse(Runnable change) {
    runLocked(
        () -> {
          if (!caches.isEmpty()) {
            throw new IllegalStateException(
                "Configure the manager before any of its caches is used");
          }
          change.run();
        });
  }

  /** Makes a change that affects one cache, unless it comes too late. */
  void beforeUse(String name, Runnable change) {
    runLocked(
        () -> {
          if (caches.containsKey(name)) {
            throw new IllegalStateException(
                "Cache '" + name + "' is already in use; configure it earlier, or retune it");
          }
          change.run();
        });
  }

  void runLocked(Runnable action) {
    lock.lock();
    try {
      action.run();
    } finally {
      lock.unlock();
    }
  }

  private <T> T locked(Supplier<T> action) {
    lock.lock();
    try {
      return action.get();
    } finally {
      lock.unlock();
    }
  }
}
