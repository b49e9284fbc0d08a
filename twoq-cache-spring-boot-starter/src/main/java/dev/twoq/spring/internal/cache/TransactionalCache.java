package dev.twoq.spring.internal.cache;

import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache.ValueWrapper;
import org.springframework.cache.transaction.TransactionAwareCacheDecorator;

/**
 * Makes a cache's changes, and the results of its misses, wait for the commit. It extends Spring's
 * decorator for those who know that type, and replaces what it does.
 */
final class TransactionalCache extends TransactionAwareCacheDecorator {
  final LocalCache target;

  TransactionalCache(LocalCache target) {
    super(target);
    this.target = target;
  }

  private static <R extends @Nullable Object> R inTransaction(Supplier<R> operation) {
    Link link = Link.current() == Link.NONE ? Link.forWrites(false) : Link.current();
    link.makeTransactional();
    return link.call(operation);
  }

  @Override
  public @Nullable ValueWrapper get(Object key) {
    return Link.current().fills ? inTransaction(() -> target.get(key)) : target.get(key);
  }

  @Override
  public @Nullable CompletableFuture<?> retrieve(Object key) {
    return Link.current().fills ? inTransaction(() -> target.retrieve(key)) : target.retrieve(key);
  }

  @Override
  public <T> @Nullable T get(Object key, Callable<T> loader) {
    return inTransaction(() -> target.get(key, loader));
  }

  @Override
  public <T> CompletableFuture<T> retrieve(Object key, Supplier<CompletableFuture<T>> loader) {
    return inTransaction(() -> target.retrieve(key, loader));
  }

  @Override
  public void put(Object key, @Nullable Object value) {
    if (Link.current().find(target, key) != null) {
      target.put(key, value);
    } else {
      target.reachedBy(Link.current());
      Transactions.afterCommit(
          asWrite(() -> target.put(key, value)), asWrite(() -> target.evict(key)));
    }
  }

  @Override
  public void evict(Object key) {
    if (Link.current().gathered != null) {
      Link.current().makeTransactional();
      target.evict(key);
      return;
    }
    Runnable eviction = asWrite(() -> target.evict(key));
    Transactions.afterCommit(eviction, eviction);
  }

  @Override
  public void clear() {
    Runnable clear = asWrite(target::clear);
    Transactions.afterCommit(clear, clear);
  }

  private Runnable asWrite(Runnable change) {
    Link link = Link.current().forLaterWrite(target);
    return () -> link.run(change);
  }
}
