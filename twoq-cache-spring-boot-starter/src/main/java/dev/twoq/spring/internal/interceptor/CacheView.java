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
import org.springframework.cache.Cache.ValueWrapper;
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
  private final @Nullable CallTags tags;
  private volatile @Nullable Object askedFor;

  /** The result of the loader that the cache has run. */
  private volatile @Nullable Object loaded;

  private boolean resumed;

  private CacheView(
      Cache resolved,
      Cache target,
      Link link,
      Misses misses,
      boolean ours,
      @Nullable CallTags tags) {
    this.tags = ours ? tags : null;
    this.resolved = resolved;
    this.target = target;
    this.link = link;
    this.misses = misses;
    this.ours = ours;
  }

  /** For a {@code @Cacheable}. The cache may be another provider's, beside one of ours. */
  static CacheView forFills(Cache cache, boolean async, Misses misses, @Nullable CallTags tags) {
    boolean ours = isOurs(cache);
    Link link = Link.forFills(async, ours ? cache.getNativeCache() : null);
    Cache target = ours ? reach(cache, link) : cache;
    CacheView view = new CacheView(cache, target, link, misses, ours, tags);
    if (tags != null) {
      link.tagWith(tags.later(() -> view.loaded));
    }
    return misses.add(view);
  }

  /**
   * For a {@code @CachePut} or {@code @CacheEvict}, which as a rule has to say only that it cannot
   * wait.
   */
  static Cache forWrites(Cache cache, boolean async, @Nullable CallTags tags) {
    if (!isOurs(cache) || (!async && tags == null)) {
      return cache;
    }
    Link link = Link.forWrites(async).inScopeOf(LocalCache.behind(cache));
    return new CacheView(
        cache,
        tags == null ? cache : reach(cache, link),
        link,
        new Misses(Link.Mode.LOOK_UP),
        true,
        tags);
  }

  /**
   * Returns what to call under a link, for one of our caches, and gives the link the caller's
   * scope.
   */
  static Cache reach(Cache cache, Link link) {
    Cache target = cache;
    // This decorator would make a change later, without the link; the link can wait just as well.
    if (cache.getClass() == TransactionAwareCacheDecorator.class) {
      target = ((TransactionAwareCacheDecorator) cache).getTargetCache();
      link.makeTransactional();
    }
    link.inScopeOf(LocalCache.behind(target));
    return target;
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
            T result = loader.call();
            loaded = result;
            return result;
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
            return tags == null
                ? loader.get()
                : loader.get().whenComplete((result, failure) -> loaded = result);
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
    if (tags == null) {
      link.run(() -> target.put(key, value));
    } else {
      tags.put(link, target, key, value);
    }
  }

  @Override
  public void evict(Object key) {
    link.run(() -> target.evict(key));
  }

  @Override
  public boolean evictIfPresent(Object key) {
    return link.call(() -> target.evictIfPresent(key));
  }

  @Override
  public void clear() {
    link.run(target::clear);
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
