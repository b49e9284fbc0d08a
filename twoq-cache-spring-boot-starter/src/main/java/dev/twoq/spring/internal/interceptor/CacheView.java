package dev.twoq.spring.internal.interceptor;

import dev.twoq.cache.TwoQCache;
import dev.twoq.spring.internal.cache.Fill;
import dev.twoq.spring.internal.cache.Link;
import dev.twoq.spring.internal.cache.LocalCache;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache;
import org.springframework.cache.interceptor.CacheOperationInvoker.ThrowableWrapper;
import org.springframework.cache.transaction.TransactionAwareCacheDecorator;

/** A cache as one annotation of one call uses it: each operation goes on under a {@link Link}. */
final class CacheView implements Cache {
  /** The cache as the resolver gave it. */
  final Cache resolved;

  final Link link;

  private final Cache target;
  private final Misses misses;
  private final boolean ours;
  private volatile @Nullable Object askedFor;
  private boolean resumed;

  private CacheView(Cache resolved, Cache target, Link link, Misses misses, boolean ours) {
    this.resolved = resolved;
    this.target = target;
    this.link = link;
    this.misses = misses;
    this.ours = ours;
  }

  /** For a {@code @Cacheable}. The cache may be another provider's, beside one of ours. */
  static CacheView forFills(Cache cache, boolean async, Misses misses) {
    boolean ours = isOurs(cache);
    Link link = Link.forFills(async, ours ? cache.getNativeCache() : null);
    Cache target = cache;
    // This decorator would make the put later, without the link; ours can wait just as well.
    if (cache.getClass() == TransactionAwareCacheDecorator.class && ours) {
      target = ((TransactionAwareCacheDecorator) cache).getTargetCache();
      link.makeTransactional();
    }
    return misses.add(
        new CacheView(cache, target, link.inScopeOf(LocalCache.behind(target)), misses, ours));
  }

  /** For a {@code @CachePut} or {@code @CacheEvict}, which has to say only that it cannot wait. */
  static Cache forWrites(Cache cache, boolean async) {
    return async && isOurs(cache)
        ? new CacheView(
            cache,
            cache,
            Link.forWrites(true).inScopeOf(LocalCache.behind(cache)),
            new Misses(Link.Mode.LOOK_UP),
            true)
        : cache;
  }

  /** A wrapper passes on the native cache, as a rule. */
  static boolean isOurs(Cache cache) {
    try {
      return LocalCache.behind(cache) != null || cache.getNativeCache() instanceof TwoQCache;
    } catch (RuntimeException hasNone) {
      return false;
    }
  }

  /** Takes over a miss, which then answers Spring's look-up. */
  void resume(Fill fill) {
    link.add(fill);
    resumed = true;
  }

  /** Opens a miss if Spring, having had an answer for later from another cache, never looked. */
  void openIfUnasked(Object key) {
    if (ours && askedFor == null) {
      askedFor = key;
      try {
        link.lookUp(Link.Mode.OPEN, () -> target.get(key));
      } catch (RuntimeException notSpringsLookUp) {
        // If the key or a wrapper is at fault, the put tells the error handler.
      }
    }
  }

  /** Returns a value of the cache behind any wrappers, as those would have given it. */
  @Nullable Object throughWrappers(@Nullable Object value) {
    Object key = askedFor;
    if (key == null || LocalCache.behind(target) != null) {
      return value;
    }
    ValueWrapper replayed = link.replay(value, () -> target.get(key));
    return replayed == null ? value : replayed.get();
  }

  /** Another provider's copy must not answer for one of ours that is being refreshed. */
  private <R> @Nullable R lookUp(Object key, Supplier<@Nullable R> operation) {
    askedFor = key;
    if (resumed) {
      return null;
    }
    if (!ours) {
      return misses.isRefreshing() ? null : operation.get();
    }
    return link.lookUp(misses.mode(), operation);
  }

  @Override
  public @Nullable ValueWrapper get(Object key) {
    ValueWrapper hit = lookUp(key, () -> target.get(key));
    misses.answered(hit);
    return hit;
  }

  @Override
  public @Nullable CompletableFuture<?> retrieve(Object key) {
    CompletableFuture<?> later = lookUp(key, () -> target.retrieve(key));
    return later == null ? null : later.whenComplete((hit, failure) -> misses.answered(hit));
  }

  @Override
  public <T> @Nullable T get(Object key, Callable<T> loader) {
    AtomicReference<@Nullable ThrowableWrapper> failed = new AtomicReference<>();
    Callable<T> unlinked =
        () -> {
          Link held = Link.take();
          try {
            return loader.call();
          } catch (ThrowableWrapper failure) {
            failed.set(failure);
            throw failure;
          } finally {
            held.putBack();
          }
        };
    T value = link.lookUp(misses.mode(), () -> target.get(key, unlinked));
    Run.keepInterrupt(failed.get());
    return value;
  }

  @Override
  public <T> CompletableFuture<T> retrieve(Object key, Supplier<CompletableFuture<T>> loader) {
    Supplier<CompletableFuture<T>> unlinked =
        () -> {
          Link held = Link.take();
          try {
            return loader.get();
          } finally {
            held.putBack();
          }
        };
    return link.lookUp(misses.mode(), () -> target.retrieve(key, unlinked));
  }

  @Override
  public void put(Object key, @Nullable Object value) {
    if (misses.holds(this)) {
      openIfUnasked(key);
    }
    linked(() -> target.put(key, value));
  }

  @Override
  public void evict(Object key) {
    linked(() -> target.evict(key));
  }

  @Override
  public boolean evictIfPresent(Object key) {
    return link.call(() -> target.evictIfPresent(key));
  }

  private void linked(Runnable operation) {
    link.call(
        () -> {
          operation.run();
          return true;
        });
  }

  @Override
  public void clear() {
    linked(target::clear);
  }

  @Override
  public boolean invalidate() {
    return link.call(target::invalidate);
  }

  @Override
  public String getName() {
    return resolved.getName();
  }

  @Override
  public Object getNativeCache() {
    return resolved.getNativeCache();
  }

  @Override
  public <T> @Nullable T get(Object key, @Nullable Class<T> type) {
    return resolved.get(key, type);
  }

  @Override
  public @Nullable ValueWrapper putIfAbsent(Object key, @Nullable Object value) {
    return resolved.putIfAbsent(key, value);
  }
}
