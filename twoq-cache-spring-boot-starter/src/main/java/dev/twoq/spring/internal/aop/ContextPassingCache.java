package dev.twoq.spring.internal.aop;

import dev.twoq.spring.internal.cache.CacheAccess;
import dev.twoq.spring.internal.cache.CacheRequest;
import dev.twoq.spring.internal.cache.CallMiss;
import dev.twoq.spring.internal.store.PutDetails;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache;
import org.springframework.cache.Cache.ValueWrapper;

/**
 * A cache as another interceptor uses it for one annotation of one call. It ties that interceptor's
 * put to its miss.
 */
record ContextPassingCache(CacheAccess access, CallMiss miss, boolean fills) implements Cache {
  @Override
  public @Nullable ValueWrapper get(Object key) {
    return miss.get(access, key, CacheRequest.LookUp.ALL_LEVELS);
  }

  @Override
  public @Nullable CompletableFuture<?> retrieve(Object key) {
    CompletableFuture<?> later = miss.retrieve(access, key, CacheRequest.LookUp.ALL_LEVELS);
    return later == null
        ? null
        : later.whenComplete(
            (hit, failure) -> {
              if (hit != null) {
                miss.end();
              }
            });
  }

  @Override
  public <T> @Nullable T get(Object key, Callable<T> loader) {
    return access.get(key, loader, CacheRequest.LookUp.LOCAL);
  }

  @Override
  public <T> CompletableFuture<T> retrieve(Object key, Supplier<CompletableFuture<T>> loader) {
    return access.retrieve(key, loader, CacheRequest.LookUp.LOCAL);
  }

  @Override
  public void put(Object key, @Nullable Object value) {
    if (fills) {
      miss.openIfUnasked(access, key);
    }
    access.put(key, value, PutDetails.NONE);
  }

  @Override
  public void evict(Object key) {
    access.evict(key, false);
  }

  @Override
  public boolean evictIfPresent(Object key) {
    return access.evict(key, true);
  }

  @Override
  public void clear() {
    access.clear(false);
  }

  @Override
  public boolean invalidate() {
    return access.clear(true);
  }

  @Override
  public String getName() {
    return access.resolved.getName();
  }

  @Override
  public Object getNativeCache() {
    return access.resolved.getNativeCache();
  }

  @Override
  public <T> @Nullable T get(Object key, @Nullable Class<T> type) {
    return access.resolved.get(key, type);
  }

  @Override
  public @Nullable ValueWrapper putIfAbsent(Object key, @Nullable Object value) {
    return access.resolved.putIfAbsent(key, value);
  }
}
