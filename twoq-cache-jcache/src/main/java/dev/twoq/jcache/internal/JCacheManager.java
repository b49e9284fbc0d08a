package dev.twoq.jcache.internal;

import static java.util.Objects.requireNonNull;

import dev.twoq.jcache.internal.AbstractJCache.Owner;
import dev.twoq.jcache.internal.support.Background;
import dev.twoq.jcache.internal.support.Unwrapping;
import dev.twoq.jcache.internal.support.Warnings;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import javax.cache.Cache;
import javax.cache.CacheException;
import javax.cache.CacheManager;
import javax.cache.configuration.Configuration;
import javax.cache.spi.CachingProvider;
import org.jspecify.annotations.Nullable;

/** The caches of one URI and class loader. */
public final class JCacheManager implements CacheManager {
  private final CachingProvider provider;
  private final URI uri;
  private final ClassLoader classLoader;
  private final Properties properties = new Properties();
  private final Consumer<CacheManager> onClose;
  private final Background background;
  private final Map<String, JCache<?, ?>> caches = new ConcurrentHashMap<>();

  /** Orders the creation of caches against each other and against closing. */
  private final Object lifecycle = new Object();

  private volatile CacheSource source = CacheSource.DEFAULT;
  private volatile boolean closed;

  public JCacheManager(
      CachingProvider provider,
      URI uri,
      ClassLoader classLoader,
      Properties properties,
      Consumer<CacheManager> onClose) {
    this.provider = provider;
    this.uri = uri;
    this.classLoader = classLoader;
    this.properties.putAll(properties);
    this.onClose = onClose;
    background = new Background(classLoader);
    ConfigurationFiles.warnIfNamedBy(uri, classLoader);
  }

  /** Sets where the caches that are created from now on get their core cache. */
  public void setSource(CacheSource source) {
    this.source = requireNonNull(source, "source");
  }

  @Override
  public CachingProvider getCachingProvider() {
    return provider;
  }

  @Override
  public URI getURI() {
    return uri;
  }

  @Override
  public ClassLoader getClassLoader() {
    return classLoader;
  }

  @Override
  public Properties getProperties() {
    return properties;
  }

  @Override
  public <K, V, C extends Configuration<K, V>> Cache<K, V> createCache(
      String name, C configuration) {
    synchronized (lifecycle) {
      JCache<?, ?> present = find(name);
      requireNonNull(configuration, "configuration");
      if (present != null) {
        throw new CacheException("A cache named '" + name + "' already exists");
      }
      Owner owner = new Owner(this, source, background, gone -> caches.remove(name, gone));
      JCache<K, V> cache = new JCache<>(name, configuration, owner);
      caches.put(name, cache);
      return cache;
    }
  }

  @Override
  @SuppressWarnings("unchecked")
  public <K, V> @Nullable Cache<K, V> getCache(String name, Class<K> keyType, Class<V> valueType) {
    JCache<?, ?> cache = find(name);
    requireNonNull(keyType, "keyType");
    requireNonNull(valueType, "valueType");
    if (cache != null) {
      cache.settings.checkUsableAs(keyType, valueType);
    }
    return (Cache<K, V>) cache;
  }

  @Override
  @SuppressWarnings("unchecked")
  public <K, V> @Nullable Cache<K, V> getCache(String name) {
    return (Cache<K, V>) find(name);
  }

  @Override
  public Iterable<String> getCacheNames() {
    checkOpen();
    return caches.keySet().stream().sorted().toList();
  }

  /** A closed cache keeps nothing, so closing it destroys it. */
  @Override
  public void destroyCache(String name) {
    ifPresent(name, JCache::close);
  }

  @Override
  public void enableManagement(String name, boolean enabled) {
    ifPresent(name, cache -> cache.enableManagement(enabled));
  }

  @Override
  public void enableStatistics(String name, boolean enabled) {
    ifPresent(name, cache -> cache.enableStatistics(enabled));
  }

  @Override
  public void close() {
    onClose.accept(this); // First, so that the provider hands out no closed manager.
    synchronized (lifecycle) {
      closed = true;
    }
    for (JCache<?, ?> cache : List.copyOf(caches.values())) {
      try {
        cache.close();
      } catch (RuntimeException failure) {
        Warnings.log("Cache '" + cache.getName() + "' failed to close", failure);
      }
    }
    background.close();
  }

  @Override
  public boolean isClosed() {
    return closed;
  }

  @Override
  public <T> T unwrap(Class<T> type) {
    return Unwrapping.as(type, this);
  }

  private void ifPresent(String name, Consumer<JCache<?, ?>> action) {
    JCache<?, ?> cache = find(name);
    if (cache != null) {
      action.accept(cache);
    }
  }

  private @Nullable JCache<?, ?> find(String name) {
    checkOpen();
    return caches.get(requireNonNull(name, "name"));
  }

  private void checkOpen() {
    if (closed) {
      throw new IllegalStateException("The cache manager " + uri + " is closed");
    }
  }
}
