package dev.twoq.jcache;

import static java.util.Objects.requireNonNullElse;

import dev.twoq.jcache.internal.JCacheManager;
import java.net.URI;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import javax.cache.CacheManager;
import javax.cache.configuration.OptionalFeature;
import javax.cache.spi.CachingProvider;
import org.jspecify.annotations.Nullable;

/**
 * The JCache provider. {@link javax.cache.Caching#getCachingProvider()} finds it on the class path.
 * If there are several providers, ask for this one by its class name.
 *
 * <p>There is one open manager for each URI and class loader. The URI is only a name: no
 * configuration file is read, and a URI that names a file is logged as a warning.
 */
public final class TwoQCachingProvider implements CachingProvider {
  private static final URI DEFAULT_URI = URI.create("twoq:default");

  private record Scope(URI uri, ClassLoader classLoader) {}

  private final Map<Scope, CacheManager> managers = new ConcurrentHashMap<>();

  /** Makes a provider with no managers. {@link javax.cache.Caching} calls this. */
  public TwoQCachingProvider() {}

  @Override
  public CacheManager getCacheManager(
      @Nullable URI uri, @Nullable ClassLoader classLoader, @Nullable Properties properties) {
    return managers.computeIfAbsent(
        scope(uri, classLoader),
        scope ->
            new JCacheManager(
                this,
                scope.uri(),
                scope.classLoader(),
                requireNonNullElse(properties, getDefaultProperties()),
                closed -> managers.remove(scope, closed)));
  }

  @Override
  public CacheManager getCacheManager(@Nullable URI uri, @Nullable ClassLoader classLoader) {
    return getCacheManager(uri, classLoader, null);
  }

  @Override
  public CacheManager getCacheManager() {
    return getCacheManager(null, null, null);
  }

  @Override
  public ClassLoader getDefaultClassLoader() {
    return getClass().getClassLoader();
  }

  @Override
  public URI getDefaultURI() {
    return DEFAULT_URI;
  }

  @Override
  public Properties getDefaultProperties() {
    return new Properties();
  }

  @Override
  public boolean isSupported(OptionalFeature feature) {
    return feature == OptionalFeature.STORE_BY_REFERENCE;
  }

  @Override
  public void close() {
    closeManagers(scope -> true);
  }

  @Override
  public void close(@Nullable ClassLoader classLoader) {
    ClassLoader wanted = scope(null, classLoader).classLoader();
    closeManagers(scope -> scope.classLoader().equals(wanted));
  }

  @Override
  public void close(@Nullable URI uri, @Nullable ClassLoader classLoader) {
    closeManagers(scope(uri, classLoader)::equals);
  }

  private void closeManagers(Predicate<Scope> test) {
    Map.copyOf(managers)
        .forEach(
            (scope, manager) -> {
              if (test.test(scope)) {
                manager.close();
              }
            });
  }

  private Scope scope(@Nullable URI uri, @Nullable ClassLoader classLoader) {
    return new Scope(
        requireNonNullElse(uri, DEFAULT_URI),
        requireNonNullElse(classLoader, getDefaultClassLoader()));
  }
}
