package dev.twoq.spring.internal.cache;

import dev.twoq.cache.InvalidSettingException;
import dev.twoq.cache.TwoQCache;
import dev.twoq.cache.TwoQCacheBuilder;
import java.util.concurrent.ScheduledExecutorService;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Builds a cache from its settings. Guarded by the registry's lock, except for {@link #cluster} and
 * {@link #close}.
 */
final class CacheFactory {
  private final ScheduledExecutorService timer = Threads.timer("twoq-expiry");
  private final Declarations declarations;
  private volatile @Nullable ClusterSupport cluster;
  private boolean transactionAware;

  CacheFactory(Declarations declarations) {
    this.declarations = declarations;
  }

  void setTransactionAware(boolean transactionAware) {
    this.transactionAware = transactionAware;
  }

  void setCluster(ClusterSupport cluster) {
    this.cluster = cluster;
    transactionAware |= cluster.isTransactionAware();
  }

  @Nullable ClusterSupport cluster() {
    return cluster;
  }

  ManagedCache create(String name, CacheDefinition definition) {
    Consumer<TwoQCacheBuilder<Object, Object>> settings =
        builder -> declarations.settings(name, definition).accept(builder.scheduler(timer));
    ClusterSupport support = cluster;
    try {
      CallOptions options = definition.callOptions();
      LocalCache cache =
          support != null && definition.isClustered()
              ? support.create(name, settings, options)
              : new LocalCache(name, build(settings), options, null);
      cache.engine.switchTo(definition.isEnabled() && !declarations.isDisabled(name));
      return new ManagedCache(
          transactionAware ? new TransactionalCache(cache) : cache,
          cache.isOn() ? cache.core : null);
    } catch (InvalidSettingException e) {
      throw explain(name, definition, e);
    }
  }

  /** Throws what building this cache would throw, and leaves no task or thread behind. */
  void check(String name, CacheDefinition definition) {
    // Set last, to replace a scheduler from the application's settings too.
    ScheduledExecutorService stopped = Threads.timer("twoq-check");
    stopped.shutdown();
    try {
      build(declarations.settings(name, definition).andThen(builder -> builder.scheduler(stopped)));
    } catch (InvalidSettingException e) {
      throw explain(name, definition, e);
    }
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
