package dev.twoq.spring;

import static java.util.Objects.requireNonNull;

import dev.twoq.cache.Tuning;
import dev.twoq.cache.TwoQCache;
import dev.twoq.cache.TwoQCacheBuilder;
import dev.twoq.spring.internal.registry.CacheAdmin;
import dev.twoq.spring.internal.registry.CacheRegistry;
import dev.twoq.spring.internal.registry.CacheSetup;
import dev.twoq.spring.internal.registry.ManagedCache;
import dev.twoq.spring.internal.registry.ManagerAccess;
import dev.twoq.spring.internal.tags.ManagerGroup;
import dev.twoq.spring.internal.tags.TagNames;
import dev.twoq.spring.internal.transaction.ChangeMode;
import java.util.Collection;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;

/**
 * A {@link CacheManager} of {@link TwoQCache}s, which {@link Cache#getNativeCache} returns.
 *
 * <p>Spring Boot creates one from the {@code twoq.*} properties and passes it to any {@code
 * CacheManagerCustomizer<TwoQCacheManager>}. A {@link TwoQCacheManagerFactory} makes more like it.
 * One that you build by hand reads no properties:
 *
 * <pre>{@code
 * TwoQCacheManager manager = new TwoQCacheManager();
 * manager.configureDefaults(cache -> cache.size(5_000));
 * manager.configure("products", cache -> cache.ttl(Duration.ofMinutes(10)));
 * }</pre>
 *
 * <p>Configure a cache before it is first used; afterwards those methods throw {@link
 * IllegalStateException}, and {@link #retune} is the way to change it.
 *
 * <p>The class is open only so that it can be proxied. Do not extend it.
 */
public class TwoQCacheManager
    implements CacheManager, org.springframework.beans.factory.InitializingBean, AutoCloseable {

  static {
    ManagerAccess.grant(
        candidate -> candidate instanceof TwoQCacheManager manager ? manager.registry() : null);
  }

  private final CacheRegistry registry = new CacheRegistry();

  /** Creates a manager that makes caches as they are asked for, of 10,000 entries each. */
  public TwoQCacheManager() {}

  /**
   * Not private, so that a class proxy with no fixed target, such as a lazy one, can forward it.
   */
  CacheRegistry registry() {
    return registry;
  }

  /** Adds settings for every cache. Properties and {@link #configure} override them. */
  public void configureDefaults(Consumer<TwoQCacheBuilder<Object, Object>> settings) {
    new CacheSetup(registry).configureDefaults(settings);
  }

  /** Adds settings for one cache, which override the defaults and the properties. */
  public void configure(String name, Consumer<TwoQCacheBuilder<Object, Object>> settings) {
    new CacheSetup(registry).configure(name, settings);
  }

  /** Switches a cache off from the start. It holds nothing, and every call runs the method. */
  public void disable(String name) {
    new CacheSetup(registry).disable(name);
  }

  /**
   * Allows only these caches and those that have been configured. For any other name {@link
   * #getCache} gives null.
   */
  public void setCacheNames(Collection<String> names) {
    new CacheSetup(registry).setCacheNames(names);
  }

  /** Limits the caches that are made on demand, without having been named. The default is 1,000. */
  public void setMaxRuntimeCaches(int max) {
    new CacheSetup(registry).setMaxRuntimeCaches(max);
  }

  /**
   * Sets whether results, puts, evictions and clears inside a transaction wait for its commit, so
   * that other threads never see uncommitted values. Either way, nothing stale is left once the
   * transaction has ended.
   */
  public void setTransactionAware(boolean transactionAware) {
    new CacheSetup(registry).setTransactionAware(transactionAware);
  }

  /**
   * Changes a live cache as {@link TwoQCache#retune} does, and logs the change.
   *
   * @return the number of entries evicted
   * @throws IllegalArgumentException if there is no such cache, or the tuning is not allowed
   */
  public long retune(String name, Tuning tuning) {
    return new CacheAdmin(registry).retune(name, tuning);
  }

  /**
   * Removes the entries that have a {@linkplain dev.twoq.spring.annotation.CacheTag tag} from all
   * of this manager's caches, in a cluster on every instance. If a load is under way and its result
   * has the tag, the result is not stored. If the manager is {@linkplain #setTransactionAware
   * transaction-aware}, this waits for the commit.
   *
   * @throws IllegalArgumentException unless the tag has 1 to 256 characters
   */
  public void evictTag(String tag) {
    TagNames.check(requireNonNull(tag, "tag"), "The tag");
    new ManagerGroup(List.of(registry.tags())).evict(List.of(tag), ChangeMode.IMMEDIATE);
  }

  /** Creates the named caches, so that a bad setting shows at start-up. */
  @Override
  public void afterPropertiesSet() {
    registry.createDeclared();
  }

  /**
   * {@inheritDoc}
   *
   * @throws IllegalStateException if a new cache would pass {@link #setMaxRuntimeCaches the limit}
   */
  @Override
  public @Nullable Cache getCache(String name) {
    ManagedCache cache = registry.handOut(name);
    return cache == null ? null : cache.cache();
  }

  @Override
  public Collection<String> getCacheNames() {
    return registry.names();
  }

  /** Empties every cache. This implements the method that Spring Framework 7.0.2 added. */
  public void resetCaches() {
    registry.all().forEach(managed -> managed.cache().invalidate());
  }

  /** Stops the timer that releases expired values. The caches go on working. */
  @Override
  public void close() {
    registry.close();
  }
}
