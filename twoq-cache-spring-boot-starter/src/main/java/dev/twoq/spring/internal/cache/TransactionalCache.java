package dev.twoq.spring.internal.cache;

import dev.twoq.spring.internal.store.CacheStore;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache;
import org.springframework.cache.Cache.ValueWrapper;
import org.springframework.cache.transaction.TransactionAwareCacheDecorator;

/**
 * A cache whose changes, and the results of whose misses, wait for the commit. It extends Spring's
 * decorator for those who know that type, and replaces what it does.
 */
public final class TransactionalCache extends TransactionAwareCacheDecorator {
  final LocalCache deferring;

  private TransactionalCache(CacheStore store) {
    super(new LocalCache(store, false));
    deferring = new LocalCache(store, true);
  }

  /** Returns the interface, so that a caller can be verified without this class's parent. */
  public static Cache of(CacheStore store) {
    return new TransactionalCache(store);
  }

  @Override
  public @Nullable ValueWrapper get(Object key) {
    return deferring.get(key);
  }

  @Override
  public <T> @Nullable T get(Object key, Callable<T> loader) {
    return deferring.get(key, loader);
  }

  @Override
  public @Nullable CompletableFuture<?> retrieve(Object key) {
    return deferring.retrieve(key);
  }

  @Override
  public <T> CompletableFuture<T> retrieve(Object key, Supplier<CompletableFuture<T>> loader) {
    return deferring.retrieve(key, loader);
  }

  @Override
  public void put(Object key, @Nullable Object value) {
    deferring.put(key, value);
  }

  @Override
  public void evict(Object key) {
    deferring.evict(key);
  }

  @Override
  public void clear() {
    deferring.clear();
  }
}
