package dev.twoq.spring.internal.registry;

import dev.twoq.cache.Expiry;
import dev.twoq.cache.InvalidSettingException;
import dev.twoq.cache.TwoQCache;
import dev.twoq.cache.TwoQCacheBuilder;
import dev.twoq.spring.internal.cache.LocalCache;
import dev.twoq.spring.internal.cache.TransactionalCache;
import dev.twoq.spring.internal.findings.Findings;
import dev.twoq.spring.internal.store.CacheStore;
import dev.twoq.spring.internal.store.CallOptions;
import dev.twoq.spring.internal.store.LocalStore;
import dev.twoq.spring.internal.support.CacheNames;
import dev.twoq.spring.internal.support.Threads;
import dev.twoq.spring.internal.tags.TagEvictor;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ScheduledExecutorService;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.LongSupplier;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

/**
 * Builds a cache from its settings. Guarded by the registry's lock, except for {@link #cluster} and
 * {@link #close}.
 */
final class CacheFactory {
  private static final Log log = LogFactory.getLog("dev.twoq.spring");

  /** Stands for the lifetime that Spring's Redis settings may give to a two-level cache. */
  private static final Expiry<Object, Object> LIFETIME_IN_REDIS = (key, value) -> null;

  private final ScheduledExecutorService timer = Threads.timer("twoq-expiry");
  private final Declarations declarations;
  private final TagEvictor tags;
  private final Findings findings;
  private final boolean forLibrary;
  private volatile @Nullable ClusterSupport cluster;
  private boolean transactionAware;

  /** Null outside tests. See {@link RegistryUnderTest}. */
  @Nullable LongSupplier testTicker;

  CacheFactory(Declarations declarations, TagEvictor tags, Findings findings, boolean forLibrary) {
    this.forLibrary = forLibrary;
    this.findings = findings;
    this.tags = tags;
    this.declarations = declarations;
  }

  void setTransactionAware(boolean transactionAware) {
    this.transactionAware = transactionAware;
    tags.transactionAware = transactionAware;
  }

  void setCluster(ClusterSupport cluster) {
    this.cluster = cluster;
    if (!forLibrary) {
      setTransactionAware(transactionAware || cluster.isTransactionAware());
      tags.cluster = cluster;
      cluster.passTagsTo(tags);
    }
  }

  @Nullable ClusterSupport cluster() {
    return cluster;
  }

  ManagedCache create(String name, CacheDefinition definition) {
    try {
      return firstThatBuilds(
          definition,
          each -> createAsDefined(name, each),
          leftOut ->
              log.warn(
                  CacheNames.printable(
                      "Cache '"
                          + name
                          + "' goes without "
                          + leftOut
                          + ", which its settings in code contradict.")));
    } catch (IllegalArgumentException fault) {
      if (startsOn(name, definition)) {
        throw fault;
      }
      return createForGoodOff(
          name, String.valueOf(fault.getMessage()).lines().findFirst().orElse(""));
    }
  }

  private static <T> T firstThatBuilds(
      CacheDefinition definition, Function<CacheDefinition, T> build, Consumer<String> onLeftOut) {
    try {
      return build.apply(definition);
    } catch (IllegalArgumentException fault) {
      for (Map.Entry<String, CacheDefinition> fewer : definition.withFewerFallbacks().entrySet()) {
        try {
          T built = build.apply(fewer.getValue());
          onLeftOut.accept(fewer.getKey());
          return built;
        } catch (IllegalArgumentException stillWrong) {
          // The first fault is the one to report.
        }
      }
      throw fault;
    }
  }

  private boolean startsOn(String name, CacheDefinition definition) {
    return definition.isEnabled() && !declarations.isDisabled(name);
  }

  /**
   * A profile that switches a cache off need not have what the cache would need, such as a weigher.
   */
  private ManagedCache createForGoodOff(String name, String fault) {
    log.warn(
        CacheNames.printable("Cache '" + name + "' is off and cannot be switched on: " + fault));
    LocalStore local = new LocalStore(name, TwoQCache.builder().build(), null, tags);
    local.engine.switchTo(false);
    EffectiveSettings settings =
        EffectiveSettings.of(false, local.engine.settings(), new CacheDefinition() {}, false);
    return new ManagedCache(
        new LocalCache(new CacheStore(local, CallOptions.NONE), false),
        local.core,
        settings,
        fault);
  }

  private ManagedCache createAsDefined(String name, CacheDefinition definition) {
    Consumer<TwoQCacheBuilder<Object, Object>> settings =
        builder -> declarations.settings(name, definition).accept(builder.scheduler(timer));
    CallOptions options = definition.callOptions().reportingTo(findings);
    LongSupplier ticker = testTicker;
    if (ticker != null) {
      settings = settings.andThen(builder -> builder.ticker(ticker));
      options = options.refreshingInline();
    }
    ClusterSupport support = definition.isClustered() ? cluster : null;
    try {
      CacheStore store = newStore(name, settings, options, support);
      // A cluster adds settings of its own to the engine, and those are not the user's.
      EffectiveSettings effective =
          support != null
              ? tryAsDefined(name, definition)
              : describe(name, definition, store.local.engine.settings());
      store.local.engine.switchTo(effective.enabled());
      return new ManagedCache(
          transactionAware ? TransactionalCache.of(store) : new LocalCache(store, false),
          store.local.core,
          effective,
          null);
    } catch (InvalidSettingException e) {
      throw explain(name, definition, e);
    }
  }

  private CacheStore newStore(
      String name,
      Consumer<TwoQCacheBuilder<Object, Object>> settings,
      CallOptions options,
      @Nullable ClusterSupport support) {
    if (support != null && !forLibrary) {
      return support.create(name, settings, options, tags);
    }
    ClusterSupport anyCluster = cluster;
    LocalStore local =
        new LocalStore(
            name,
            build(settings),
            anyCluster == null || forLibrary ? null : anyCluster.newNamespaces(name),
            tags);
    return new CacheStore(
        local, options, support == null ? local : support.invalidating(local), null);
  }

  /**
   * Returns what this cache would run with, or throws what building it would throw. It leaves no
   * task or thread behind. The result is empty for a cache that is off and cannot be built.
   */
  Optional<EffectiveSettings> tryOut(String name, CacheDefinition definition) {
    try {
      return Optional.of(
          firstThatBuilds(definition, each -> tryAsDefined(name, each), leftOut -> {}));
    } catch (IllegalArgumentException fault) {
      if (startsOn(name, definition)) {
        throw fault;
      }
      return Optional.empty();
    }
  }

  private EffectiveSettings tryAsDefined(String name, CacheDefinition definition) {
    ClusterSupport support = definition.isClustered() ? cluster : null;
    ScheduledExecutorService stopped = Threads.timer("twoq-check");
    stopped.shutdown();
    TwoQCacheBuilder<Object, Object> builder = TwoQCache.builder();
    if (support != null && !forLibrary && support.mode().equals("two-level")) {
      builder.expiry(LIFETIME_IN_REDIS);
    }
    try {
      declarations.settings(name, definition).accept(builder);
      // Set last, to replace a scheduler from the application's settings too.
      CacheStore trial =
          new CacheStore(
              new LocalStore(name, builder.scheduler(stopped).build(), null, tags),
              definition.callOptions());
      Map<String, Object> settings = trial.local.engine.settings();
      settings.remove("expiry", LIFETIME_IN_REDIS);
      return describe(name, definition, settings);
    } catch (InvalidSettingException e) {
      throw explain(name, definition, e);
    }
  }

  private EffectiveSettings describe(
      String name, CacheDefinition definition, Map<String, Object> ofEngine) {
    return EffectiveSettings.of(
        startsOn(name, definition),
        ofEngine,
        definition,
        cluster != null && definition.isClustered());
  }

  void close() {
    timer.shutdownNow();
  }

  private static TwoQCache<Object, Object> build(
      Consumer<TwoQCacheBuilder<Object, Object>> settings) {
    TwoQCacheBuilder<Object, Object> builder = TwoQCache.builder();
    settings.accept(builder);
    return builder.build();
  }

  private static RuntimeException explain(
      String name, CacheDefinition definition, InvalidSettingException fault) {
    return definition
        .explain(fault)
        .orElseGet(
            () ->
                new IllegalArgumentException("Cache '" + name + "': " + fault.getMessage(), fault));
  }
}
