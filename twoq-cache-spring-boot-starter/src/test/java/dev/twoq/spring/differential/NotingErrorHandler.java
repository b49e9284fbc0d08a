package dev.twoq.spring.differential;

import org.springframework.cache.Cache;
import org.springframework.cache.interceptor.CacheErrorHandler;

/** Notes each failure with the class of the cache that it came with, and swallows it. */
record NotingErrorHandler(Journal journal) implements CacheErrorHandler {
  @Override
  public void handleCacheGetError(RuntimeException failure, Cache cache, Object key) {
    journal.note("get error", failure, cache.getClass(), cache.getName(), key);
  }

  @Override
  public void handleCachePutError(RuntimeException failure, Cache cache, Object key, Object value) {
    journal.note("put error", failure, cache.getClass(), cache.getName(), key, value);
  }

  @Override
  public void handleCacheEvictError(RuntimeException failure, Cache cache, Object key) {
    journal.note("evict error", failure, cache.getClass(), cache.getName(), key);
  }

  @Override
  public void handleCacheClearError(RuntimeException failure, Cache cache) {
    journal.note("clear error", failure, cache.getClass(), cache.getName());
  }
}
