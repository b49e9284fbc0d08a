package dev.twoq.spring.internal.aop;

import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache;
import org.springframework.cache.interceptor.CacheErrorHandler;

/**
 * Gives the application's handler the cache that it knows, and not our {@link ContextPassingCache}.
 */
record UnwrappingErrorHandler(CacheErrorHandler handler) implements CacheErrorHandler {

  private static Cache resolved(Cache cache) {
    return cache instanceof ContextPassingCache passing ? passing.access().resolved : cache;
  }

  @Override
  public void handleCacheGetError(RuntimeException failure, Cache cache, Object key) {
    handler.handleCacheGetError(failure, resolved(cache), key);
  }

  @Override
  public void handleCachePutError(
      RuntimeException failure, Cache cache, Object key, @Nullable Object value) {
    handler.handleCachePutError(failure, resolved(cache), key, value);
  }

  @Override
  public void handleCacheEvictError(RuntimeException failure, Cache cache, Object key) {
    handler.handleCacheEvictError(failure, resolved(cache), key);
  }

  @Override
  public void handleCacheClearError(RuntimeException failure, Cache cache) {
    handler.handleCacheClearError(failure, resolved(cache));
  }
}
