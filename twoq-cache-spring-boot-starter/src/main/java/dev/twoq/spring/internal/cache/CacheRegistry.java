package dev.twoq.spring.internal.cache;

import static dev.twoq.spring.internal.cache.CacheNames.printable;
import static java.util.Objects.requireNonNull;

import dev.twoq.cache.InvalidSettingException;
import dev.twoq.cache.Tuning;
import dev.twoq.cache.TwoQCache;
import dev.twoq.cache.TwoQCacheBuilder;
import java.util.Collection;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;
import org.springframework.cache.transaction.TransactionAwareCacheDecorator;
import org.springframework.util.ClassUtils;

/** Creates and holds a manager's caches. Finding one takes no lock. */
public final class CacheRegistry {
  private static final Log log = LogFactory.getLog("dev.twoq.spring");
  private static final int MAX_RUNTIME_NAME_LENGTH = 256;

  public static final int DEFAULT_MAX_RUNTIME_CACHES = 1000;

  /** Stands for the caches that no setting names, when the defaults are checked. */
  public static final String UNNAMED = "";

  private final Map<String, ManagedCache> caches = new ConcurrentHashMap<>();
  private final ScheduledThreadPoolExecutor timer = Threads.timer("twoq-expiry");
  private final List<Consumer<String>> listeners = new CopyOnWriteArrayList<>();

  // Guarded by the lock.
  private final ReentrantLock lock = new ReentrantLock();
  private final Map<String, Consumer<TwoQCacheBuilder<Object, Object>>> declared =
      new LinkedHashMap<>();
  private final Set<String> undeclared = new HashSet<>();
  private final Set<String> disabled = new HashSet<>();
  private Consumer<TwoQCacheBuilder<Object, Object>> defaults = builder -> {};

  private boolean closedSet;
  private boolean transactionAware;
  private int maxRuntimeCaches = DEFAULT_MAX_RUNTIME_CACHES;
  private int runtimeCaches;

  private volatile CacheDefinitions definitions = CacheDefinitions.NONE;
  private volatile @Nullable ClusterSupport cluster;

  /** Returns the registry of a {@code TwoQCacheManager}, or of the one behind a Spring proxy. */
  public static CacheRegistry of(CacheManager manager) {
    return ManagerAccess.registryOf(manager);
  }

  public void configureDefaults(Consumer<TwoQCacheBuilder<Object, Object>> settings) {
    beforeUse(null, () -> defaults = defaults.andThen(settings));
  }

  public void configure(String name, Consumer<TwoQCacheBuilder<Object, Object>> settings) {
    beforeUse(name, () -> declared.merge(name, settings, Consumer::andThen));
  }

  /** Has the settings of a cache checked at start-up, without creating it. */
  public void check(String name) {
    beforeUse(name, () -> undeclared.add(name));
  }

  public void disable(String name) {
    beforeUse(
        name,
        () -> {
          declared.putIfAbsent(name, builder -> {});
          disabled.add(name);
        });
  }

  public void setCacheNames(Collection<String> names) {
    beforeUse(
        null,
        () -> {
          names.forEach(name -> declared.putIfAbsent(name, builder -> {}));
          closedSet = true;
        });
  }

  public void setMaxRuntimeCaches(int max) {
    if (max < 0) {
      throw new InvalidSettingException("maxRuntimeCaches", max, "it must be at least 0");
    }
    beforeUse(null, () -> maxRuntimeCaches = max);
  }

  public void setTransactionAware(boolean aware) {
    if (aware
        && !ClassUtils.isPresent(
            "org.springframework.transaction.support.TransactionSynchronizationManager",
            getClass().getClassLoader())) {
      throw new InvalidSettingException(
          "transactionAware", true, "it needs org.springframework:spring-tx on the class path");
    }
    beforeUse(null, () -> transactionAware = aware);
  }

  public void setDefinitions(CacheDefinitions definitions) {
    beforeUse(null, () -> this.definitions = definitions);
  }

  public void setCluster(ClusterSupport cluster) {
    beforeUse(null, () -> this.cluster = cluster);
  }

  public @Nullable ClusterSupport cluster() {
    return cluster;
  }

  /**
   * Makes a change that affects one cache, or all if the name is null, unless it comes too late.
   */
  private void beforeUse(@Nullable String name, Runnable change) {
    lock.lock();
    try {
      if (name == null ? !caches.isEmpty() : caches.containsKey(name)) {
        throw new IllegalStateException(
            name == null
                ? "Configure the manager before any of its caches is used"
                : "Cache '" + name + "' is already in use; configure it earlier, or retune it");
      }
      change.run();
    } finally {
      lock.unlock();
    }
  }

  /**
   * Tells the listener the name of each cache there is, and of each one created or retuned later.
   */
  public void listen(Consumer<String> listener) {
    listeners.add(listener);
    caches.keySet().forEach(listener);
  }

  public void createDeclared() {
    names().forEach(this::getOrCreate);
    lock.lock();
    try {
      if (!closedSet) {
        // A fault in the defaults would otherwise wait for the first cache made at run time.
        explained(UNNAMED, () -> build(UNNAMED));
        undeclared.forEach(name -> explained(name, () -> build(name)));
      }
    } finally {
      lock.unlock();
    }
  }

  public @Nullable ManagedCache find(String name) {
    return caches.get(name);
  }

  public @Nullable ManagedCache getOrCreate(String name) {
    ManagedCache cache = caches.get(name);
    return cache != null ? cache : create(name);
  }

  private @Nullable ManagedCache create(String name) {
    // Creates the beans that the settings name before the lock is taken: they may ask for a cache.
    definitions.apply(name, TwoQCache.builder());
    ManagedCache cache;
    lock.lock();
    try {
      cache = caches.get(name);
      boolean atRuntime = !declared.containsKey(name);
      if (cache != null || (atRuntime && closedSet)) {
        return cache;
      }
      if (atRuntime) {
        checkRuntimeLimits(name);
      }
      cache =
          disabled.contains(name) || !definitions.isEnabled(name)
              ? ManagedCache.disabled(name)
              : explained(name, () -> assemble(name));
      caches.put(name, cache);
      runtimeCaches += atRuntime ? 1 : 0;
    } finally {
      lock.unlock();
    }
    listeners.forEach(listener -> listener.accept(name));
    return cache;
  }

  private void checkRuntimeLimits(String name) {
    if (name.length() > MAX_RUNTIME_NAME_LENGTH) {
      throw new IllegalArgumentException(
          "The name of a cache made at run time has "
              + name.length()
              + " characters, but at most "
              + MAX_RUNTIME_NAME_LENGTH
              + " are allowed");
    }
    if (runtimeCaches >= maxRuntimeCaches) {
      throw new IllegalStateException(
          "Cannot create cache '"
              + printable(name)
              + "': twoq.max-runtime-caches is "
              + maxRuntimeCaches
              + " and that many exist. Raise it, or name the cache under twoq.caches");
    }
  }

  private ManagedCache assemble(String name) {
    ClusterSupport support = cluster;
    ManagedCache cache = support == null ? null : support.create(name, settings(name));
    if (cache == null) {
      cache = ManagedCache.local(name, build(name));
    }
    return transactionAware ? cache.decorated(Transactions::defer) : cache;
  }

  private TwoQCache<Object, Object> build(String name) {
    TwoQCacheBuilder<Object, Object> builder = TwoQCache.builder();
    settings(name).accept(builder);
    return builder.build();
  }

  private Consumer<TwoQCacheBuilder<Object, Object>> settings(String name) {
    return builder -> {
      builder.scheduler(timer);
      defaults.accept(builder);
      definitions.apply(name, builder);
      declared.getOrDefault(name, none -> {}).accept(builder);
    };
  }

  private <T> T explained(String name, Supplier<T> creation) {
    try {
      return creation.get();
    } catch (InvalidSettingException e) {
      throw definitions.explain(name, e);
    }
  }

  public long retune(String name, Tuning tuning) {
    ManagedCache cache = find(name);
    TwoQCache<Object, Object> core = cache == null ? null : cache.core();
    if (core == null) {
      throw new IllegalArgumentException(
          "There is no active cache named '" + printable(name) + "'");
    }
    long evicted = core.retune(tuning);
    log.info(
        "Retuned cache '"
            + printable(name)
            + "' to "
            + tuning
            + " until restart; evicted "
            + evicted);
    listeners.forEach(listener -> listener.accept(name));
    return evicted;
  }

  /** Empties a cache at an operator's request. */
  public void clear(String name) {
    requireNonNull(find(name)).cache().invalidate();
    log.info("Cleared cache '" + printable(name) + "'");
  }

  /** Returns the names of the caches that exist or have been declared, sorted. */
  public Collection<String> names() {
    Set<String> names = new TreeSet<>(caches.keySet());
    lock.lock();
    try {
      names.addAll(declared.keySet());
    } finally {
      lock.unlock();
    }
    return Collections.unmodifiableSet(names);
  }

  public Collection<ManagedCache> all() {
    return Collections.unmodifiableCollection(caches.values());
  }

  public void close() {
    timer.shutdownNow();
  }

  /** Loaded only when asked for, since it needs spring-tx. */
  private static final class Transactions {
    static Cache defer(Cache cache) {
      return new TransactionAwareCacheDecorator(cache);
    }
  }
}
