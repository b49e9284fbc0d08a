package dev.twoq.spring.internal.cache;

import static java.util.Objects.requireNonNull;

import dev.twoq.cache.LoadException;
import dev.twoq.cache.TwoQCache;
import dev.twoq.cache.internal.seam.Engine;
import dev.twoq.spring.internal.load.HitGuard;
import dev.twoq.spring.internal.load.LoadReads;
import dev.twoq.spring.internal.load.PendingPut;
import dev.twoq.spring.internal.store.CacheStore;
import dev.twoq.spring.internal.store.LocalStore;
import dev.twoq.spring.internal.store.PutDetails;
import dev.twoq.spring.internal.support.Futures;
import dev.twoq.spring.internal.transaction.ChangeMode;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache;
import org.springframework.cache.Cache.ValueWrapper;
import org.springframework.cache.support.SimpleValueWrapper;

/**
 * Spring's {@link Cache} on a {@link CacheStore}. Each operation picks up the {@link
 * CacheCallContext}, if there is one.
 */
public final class LocalCache implements Cache {
  public final CacheStore store;

  /** Whether its changes wait for the commit. */
  final boolean deferred;

  public LocalCache(CacheStore store, boolean deferred) {
    this.store = store;
    this.deferred = deferred;
  }

  /** See {@link HitGuard#hit}. */
  public @Nullable Object hit(Object key) {
    return HitGuard.hit(store, CacheCaller.MANUAL.idOf(store, key));
  }

  /** Returns the local value, or the {@link PendingPut} that the caller is to see to. */
  public @Nullable Object findOrOpen(Object key) {
    return find(key, CacheCallContext.MANUAL, true);
  }

  /**
   * Ends such a miss as {@link #get(Object, Callable)} does, but throws a {@link LoadException} if
   * the loader fails.
   */
  public static @Nullable Object load(PendingPut put, Callable<?> loader) {
    return new LoaderSource(put, CacheCallContext.MANUAL, loader).load();
  }

  private <R extends @Nullable Object> R withContext(Function<CacheCallContext, R> operation) {
    CacheCallContext context = CacheCallContext.suspend();
    try {
      return operation.apply(context);
    } finally {
      context.resume();
    }
  }

  private ChangeMode modeOf(CacheCallContext context) {
    ChangeMode mode = context.caller().mode;
    return mode.withDeferred(deferred || mode.deferred());
  }

  private @Nullable Object find(Object key, CacheCallContext context, boolean loads) {
    return LocalLookup.find(
        store, context.caller().idOf(store, key), context, modeOf(context), loads);
  }

  @Override
  public String getName() {
    return store.local.name;
  }

  @Override
  public TwoQCache<Object, Object> getNativeCache() {
    return store.local.core;
  }

  @Override
  public @Nullable ValueWrapper get(Object key) {
    return withContext(context -> get(key, context));
  }

  @Nullable ValueWrapper get(Object key, CacheCallContext context) {
    Object found = context.caller() == CacheCaller.MANUAL ? hit(key) : Engine.NO_HIT;
    found = found == Engine.NO_HIT ? find(key, context, context.caller().fills) : found;
    if (found instanceof PendingPut put) {
      return asksSecondLevel(context)
          ? Futures.join(LocalLookup.askSecondLevel(put, context.caller().fills, false))
          : null;
    }
    return found == Engine.NO_HIT ? null : new SimpleValueWrapper(found);
  }

  @Override
  public @Nullable CompletableFuture<?> retrieve(Object key) {
    return this.<@Nullable CompletableFuture<?>>withContext(
        context -> {
          Object found = find(key, context, context.caller().fills);
          if (found instanceof PendingPut put) {
            return asksSecondLevel(context)
                ? LocalLookup.askSecondLevel(put, context.caller().fills, true)
                : null;
          }
          return found == Engine.NO_HIT
              ? null
              : CompletableFuture.completedFuture(new SimpleValueWrapper(found));
        });
  }

  private boolean asksSecondLevel(CacheCallContext context) {
    return store.secondLevel != null && context.requestFor(store) == CacheRequest.LookUp.ALL_LEVELS;
  }

  @Override
  @SuppressWarnings("unchecked")
  public <T> @Nullable T get(Object key, @Nullable Class<T> type) {
    ValueWrapper wrapper = get(key);
    Object value = wrapper == null ? null : wrapper.get();
    if (value != null && type != null && !type.isInstance(value)) {
      throw new IllegalStateException(
          "The value in cache '"
              + getName()
              + "' is a "
              + value.getClass().getName()
              + ", not a "
              + type.getName());
    }
    return (T) value;
  }

  @Override
  @SuppressWarnings("unchecked")
  public <T> @Nullable T get(Object key, Callable<T> loader) {
    try {
      return (T)
          this.<@Nullable Object>withContext(
              context -> {
                Object found = find(key, context, true);
                return found instanceof PendingPut put
                    ? new LoaderSource(put, context, loader).load()
                    : found;
              });
    } catch (LoadException e) {
      throw new LoadFailedException(getName(), key, loader, requireNonNull(e.getCause()));
    }
  }

  @Override
  @SuppressWarnings("unchecked")
  public <T> CompletableFuture<T> retrieve(Object key, Supplier<CompletableFuture<T>> loader) {
    return (CompletableFuture<T>)
        this.<CompletableFuture<?>>withContext(
            context -> {
              Object found = find(key, context, true);
              return found instanceof PendingPut put
                  ? new LoaderSource(put, context, loader::get).loadAsync()
                  : CompletableFuture.completedFuture(found);
            });
  }

  @Override
  public void put(Object key, @Nullable Object value) {
    withContext(context -> put(key, value, context));
  }

  boolean put(Object key, @Nullable Object value, CacheCallContext context) {

    CacheCaller caller = context.caller();
    PutDetails details =
        context.requestFor(store) instanceof CacheRequest.Put put ? put.details() : PutDetails.NONE;
    PendingPut miss = caller.missFor(store, key);
    Object id = miss != null ? miss.id() : caller.idOf(store, key);
    if (caller.means(store)) {
      caller.reached = id;
      caller.managers.accept(store.local.manager);
    }
    if (miss != null) {
      miss.completeOrThrow(value, details.tags());
    } else if (caller != CacheCaller.MANUAL || !HitGuard.fillsInsideLoad(store, id)) {
      write(id, value, details, context);
    }
    return true;
  }

  /**
   * Nobody knows which tables a value that is put has come from, so a tracked cache evicts instead.
   */
  private void write(
      Object id, @Nullable Object value, PutDetails details, CacheCallContext context) {
    if (store.tracker == null) {
      store.put(id, takeIn(id, value, context), details, modeOf(context));
      return;
    }
    modeOf(context).evict(store, List.of(id));
    if (context.caller() == CacheCaller.MANUAL) {
      store.tracker.reportUnseen(requireNonNull(LoadReads.BY_HAND.unseen()), null);
    }
  }

  /** If the value is refused, the key's old one is stale all the same. */
  private @Nullable Object takeIn(Object id, @Nullable Object value, CacheCallContext context) {
    try {
      return store.takeIn(id, LocalStore.unmarked(value), context.caller().origin, false);
    } catch (RuntimeException refused) {
      modeOf(context).evict(store, List.of(id));
      throw refused;
    }
  }

  @Override
  public @Nullable ValueWrapper putIfAbsent(Object key, @Nullable Object value) {
    if (store.tracker != null) {
      store.tracker.reportUnseen(requireNonNull(LoadReads.BY_HAND.unseen()), null);
      return get(key);
    }
    Object id = CacheCaller.MANUAL.idOf(store, key);
    ValueWrapper present =
        store.putIfAbsent(
            id, store.takeIn(id, LocalStore.unmarked(value), null, false), () -> get(key));
    return present == null ? null : new SimpleValueWrapper(store.handOut(present.get()));
  }

  @Override
  public void evict(Object key) {
    withContext(context -> evict(key, context, modeOf(context)));
  }

  @Override
  public boolean evictIfPresent(Object key) {
    return withContext(context -> evict(key, context, modeOf(context).withDeferred(false)));
  }

  private boolean evict(Object key, CacheCallContext context, ChangeMode mode) {
    Object id = context.caller().idOf(store, key);
    if (context.request() instanceof CacheRequest.Collect batch) {
      (mode.deferred() ? batch.deferred() : batch.immediate())
          .computeIfAbsent(store, own -> new ArrayList<>())
          .add(id);
      return false;
    }
    return mode.evict(store, List.of(id));
  }

  @Override
  public void clear() {
    withContext(context -> modeOf(context).clear(store, context.caller().namespaceIn(store)));
  }

  @Override
  public boolean invalidate() {
    return withContext(
        context ->
            modeOf(context).withDeferred(false).clear(store, context.caller().namespaceIn(store)));
  }
}
