package dev.twoq.spring.internal.cache;

import dev.twoq.spring.internal.load.KeyMiss;
import dev.twoq.spring.internal.load.PendingPut;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache;
import org.springframework.cache.interceptor.CacheErrorHandler;

/** One key of a call, with the caches in which it is looked up and put. */
public final class CallMiss extends KeyMiss {
  public final List<CacheAccess> caches;

  /** Its place among the misses of a {@code @CacheableEach} call. */
  public final int index;

  public Supplier<List<String>> tagsWithoutValue = List::of;

  private final Supplier<CacheErrorHandler> errors;

  public CallMiss(List<CacheAccess> caches, int index, Supplier<CacheErrorHandler> errors) {
    this.caches = caches;
    this.index = index;
    this.errors = errors;
  }

  /** See {@link PendingPut#reopen}. */
  public CallMiss reopen(long ranAt) {
    CallMiss again =
        new CallMiss(caches.stream().map(cache -> cache.reopen(ranAt)).toList(), index, errors);
    again.tagsWithoutValue = tagsWithoutValue;
    again.caches.forEach(again::addMissOf);
    return again;
  }

  /** Looks in one cache. After a hit nothing is put into the caches that have missed. */
  public Cache.@Nullable ValueWrapper get(CacheAccess cache, Object key, CacheRequest.LookUp how) {
    Cache.ValueWrapper hit = null;
    try {
      hit = cache.get(key, isRefresh() ? CacheRequest.LookUp.REFRESH : how);
    } catch (RuntimeException failure) {
      errors.get().handleCacheGetError(failure, cache.resolved, key);
    }
    addMissOf(cache);
    if (hit != null) {
      end();
    }
    return hit;
  }

  /** The same for a future or a publisher. Another provider may report a miss in the future. */
  public @Nullable CompletableFuture<?> retrieve(
      CacheAccess cache, Object key, CacheRequest.LookUp how) {
    CompletableFuture<?> later = null;
    try {
      later = cache.retrieve(key, isRefresh() ? CacheRequest.LookUp.REFRESH : how);
    } catch (RuntimeException failure) {
      errors.get().handleCacheGetError(failure, cache.resolved, key);
    }
    addMissOf(cache);
    return later;
  }

  /** Opens the miss in a cache that will be put into, if nobody has looked there. */
  public void openIfUnasked(CacheAccess cache, Object key) {
    if (!cache.wasAsked()) {
      try {
        cache.get(key, CacheRequest.LookUp.OPEN);
      } catch (RuntimeException notTheCallersLookUp) {
        // If the key or a wrapper is at fault, the put tells the error handler.
      }
      addMissOf(cache);
    }
  }

  private void addMissOf(CacheAccess cache) {
    PendingPut opened = cache.opened();
    if (opened != null) {
      add(opened);
    }
  }

  @Override
  protected @Nullable Object unwrap(PendingPut from, @Nullable Object stored) {
    return cacheOf(from).throughWrappers(stored);
  }

  @Override
  protected void lookUpFailed(PendingPut in, RuntimeException failure) {
    errors.get().handleCacheGetError(failure, cacheOf(in).resolved, cacheOf(in).key());
  }

  @Override
  protected List<String> tagsWithoutValue() {
    return tagsWithoutValue.get();
  }

  private CacheAccess cacheOf(PendingPut put) {
    return caches.stream().filter(cache -> cache.opened() == put).findFirst().orElseThrow();
  }
}
