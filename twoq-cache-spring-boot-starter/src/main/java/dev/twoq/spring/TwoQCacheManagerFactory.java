package dev.twoq.spring;

/**
 * Makes managers for an application that declares its own {@code CacheManager} beans. The starter
 * provides this as a bean.
 *
 * <pre>{@code
 * @Bean
 * CacheManager cacheManager(RedisCacheManager sessions, TwoQCacheManagerFactory twoq) {
 *   return new CompositeCacheManager(sessions, twoq.create());
 * }
 * }</pre>
 *
 * <p>Only this library implements this interface, and later releases may add methods to it.
 */
public interface TwoQCacheManagerFactory {
  /**
   * Returns a new manager with the application's {@code twoq.*} settings and customizers. It shares
   * the memory budget and the cluster with the other managers from this factory. It is closed with
   * the application.
   *
   * <p>Its caches show in actuator if the class that declares your managers injects this factory,
   * or if some bean has the type {@link TwoQCacheManager}.
   */
  TwoQCacheManager create();
}
