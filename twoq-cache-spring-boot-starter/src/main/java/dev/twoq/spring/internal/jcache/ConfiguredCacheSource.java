package dev.twoq.spring.internal.jcache;

import dev.twoq.cache.TwoQCache;
import dev.twoq.cache.TwoQCacheBuilder;
import dev.twoq.jcache.internal.CacheSource;
import dev.twoq.jcache.internal.JCacheManager;
import dev.twoq.jcache.internal.Sizing;
import dev.twoq.spring.internal.registry.LibraryCaches;
import dev.twoq.spring.internal.store.LocalStore;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import javax.cache.CacheManager;
import org.springframework.util.function.SingletonSupplier;

/** Makes a JCache manager's caches with the settings, the budget and actuator. */
public final class ConfiguredCacheSource implements CacheSource {
  /**
   * Through hibernate-jcache, a lost entry of this region makes old query results look current. So
   * no ttl, budget or operator may reach it.
   */
  private static final String HIBERNATES_TIMESTAMPS = "default-update-timestamps-region";

  private final SingletonSupplier<LibraryCaches> caches;
  private volatile LongSupplier ticker = System::nanoTime;

  private ConfiguredCacheSource(Supplier<LibraryCaches> caches) {
    this.caches = SingletonSupplier.of(caches);
  }

  /** Takes a manager of our provider. The supplier is first asked when a cache is made. */
  public static void install(CacheManager manager, Supplier<LibraryCaches> caches) {
    manager.unwrap(JCacheManager.class).setSource(new ConfiguredCacheSource(caches));
  }

  @Override
  public TwoQCache<Object, Object> create(
      String name, Sizing sizing, Consumer<TwoQCacheBuilder<Object, Object>> required) {
    if (name.endsWith(HIBERNATES_TIMESTAMPS)) {
      return DEFAULT.create(name, sizing, required);
    }
    LocalStore local = caches.obtain().open(name, sizing.asText(), required).store().local;
    ticker = local.engine::nanoTime;
    return local.core;
  }

  @Override
  public void release(String name) {
    caches.obtain().close(name);
  }

  @Override
  public long nanoTime() {
    return ticker.getAsLong();
  }
}
