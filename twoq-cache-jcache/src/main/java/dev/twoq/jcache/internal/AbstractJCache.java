package dev.twoq.jcache.internal;

import static java.util.Objects.requireNonNull;

import dev.twoq.cache.CacheSnapshot;
import dev.twoq.jcache.TwoQConfiguration;
import dev.twoq.jcache.internal.event.Listeners;
import dev.twoq.jcache.internal.management.ConfigurationBean;
import dev.twoq.jcache.internal.management.PublishedBean;
import dev.twoq.jcache.internal.management.Statistics;
import dev.twoq.jcache.internal.store.Lifetimes;
import dev.twoq.jcache.internal.store.Store;
import dev.twoq.jcache.internal.support.Background;
import dev.twoq.jcache.internal.support.Copier;
import dev.twoq.jcache.internal.support.Resources;
import dev.twoq.jcache.internal.support.Unwrapping;
import java.util.function.Consumer;
import javax.cache.Cache;
import javax.cache.CacheManager;
import javax.cache.configuration.CacheEntryListenerConfiguration;
import javax.cache.configuration.Configuration;
import javax.cache.integration.CacheLoader;
import javax.cache.integration.CacheWriter;

/** The half of a cache that is not about entries: making its parts, managing it and closing it. */
abstract class AbstractJCache<K, V> implements Cache<K, V> {
  /** What a manager gives a new cache. */
  record Owner(
      CacheManager manager,
      CacheSource source,
      Background background,
      Consumer<Cache<?, ?>> onClose) {}

  final Settings<K, V> settings;
  final Statistics statistics = new Statistics();
  final Background background;
  final Copier copier;
  final Store<K, V> store;
  final Reads<K, V> reads;
  final Writes<K, V> writes;

  private final String name;
  private final Owner owner;
  private final Resources resources;
  private final Listeners<K, V> listeners;
  private final PublishedBean statisticsBean;
  private final PublishedBean configurationBean;

  /** Orders changes of the configuration against closing. */
  private final Object lifecycle = new Object();

  private volatile boolean closed;

  AbstractJCache(String name, Configuration<K, V> given, Owner owner) {
    this.name = name;
    this.owner = owner;
    background = owner.background();
    settings = new Settings<>(name, given);
    TwoQConfiguration<K, V> chosen = settings.copy();
    CacheManager manager = owner.manager();
    copier = new Copier(name, chosen.isStoreByValue(), manager.getClassLoader());
    resources = new Resources(name);
    listeners = new Listeners<>(this, copier, background);
    statisticsBean = new PublishedBean("CacheStatistics", manager.getURI(), name, statistics);
    configurationBean =
        new PublishedBean(
            "CacheConfiguration", manager.getURI(), name, new ConfigurationBean(settings::copy));
    try {
      chosen.getCacheEntryListenerConfigurations().forEach(listeners::register);
      CacheWriter<? super K, ? super V> writer =
          chosen.isWriteThrough() ? resources.createIfSet(chosen.getCacheWriterFactory()) : null;
      writes = new Writes<K, V>(writer, copier);
      CacheLoader<K, V> loader = resources.createIfSet(chosen.getCacheLoaderFactory());
      CacheSource source = owner.source();
      Lifetimes lifetimes =
          new Lifetimes(name, resources.create(chosen.getExpiryPolicyFactory()), source::nanoTime);
      // The source is asked last, so that a failure above leaves it nothing to release.
      store =
          new Store<>(
              required ->
                  source.create(
                      name,
                      settings.sizing(),
                      required.andThen(
                          builder -> builder.scheduler(owner.background().expiryTimer()))),
              lifetimes,
              copier,
              listeners,
              statistics);
      reads = new Reads<>(store, settings, statistics, loader);
    } catch (RuntimeException | Error failure) {
      listeners.close();
      resources.close();
      throw failure;
    }
    enableStatistics(chosen.isStatisticsEnabled());
    enableManagement(chosen.isManagementEnabled());
  }

  @Override
  public final String getName() {
    return name;
  }

  @Override
  public final CacheManager getCacheManager() {
    return owner.manager();
  }

  @Override
  public final <C extends Configuration<K, V>> C getConfiguration(Class<C> type) {
    return Unwrapping.as(type, settings.copy());
  }

  /** The core cache is not offered: its values are our wrappers, and its writes skip our locks. */
  @Override
  public final <T> T unwrap(Class<T> type) {
    return Unwrapping.as(type, type == CacheSnapshot.class ? store.snapshot() : this);
  }

  @Override
  public final void registerCacheEntryListener(CacheEntryListenerConfiguration<K, V> listener) {
    requireNonNull(listener, "listener");
    synchronized (lifecycle) {
      checkOpen();
      settings.change(
          next -> {
            next.addCacheEntryListenerConfiguration(listener); // It rejects a duplicate.
            listeners.register(listener);
          });
    }
  }

  @Override
  public final void deregisterCacheEntryListener(CacheEntryListenerConfiguration<K, V> listener) {
    requireNonNull(listener, "listener");
    synchronized (lifecycle) {
      checkOpen();
      settings.change(next -> next.removeCacheEntryListenerConfiguration(listener));
      listeners.deregister(listener);
    }
  }

  final void enableStatistics(boolean enabled) {
    synchronized (lifecycle) {
      settings.change(next -> next.setStatisticsEnabled(enabled));
      statistics.setEnabled(enabled);
      statisticsBean.setPublished(enabled && !closed);
    }
  }

  final void enableManagement(boolean enabled) {
    synchronized (lifecycle) {
      settings.change(next -> next.setManagementEnabled(enabled));
      configurationBean.setPublished(enabled && !closed);
    }
  }

  @Override
  public final void close() {
    synchronized (lifecycle) {
      if (closed) {
        return;
      }
      closed = true;
    }
    statisticsBean.setPublished(false);
    configurationBean.setPublished(false);
    listeners.close();
    resources.close();
    store.clear();
    try {
      owner.source().release(name);
    } finally {
      // Only now may a new cache take the name.
      owner.onClose().accept(this);
    }
  }

  @Override
  public final boolean isClosed() {
    return closed;
  }

  final void checkOpen() {
    if (closed) {
      throw new IllegalStateException("Cache '" + name + "' is closed");
    }
  }
}
