package dev.twoq.spring.internal.cache;

import static java.util.Objects.requireNonNull;

import dev.twoq.cache.TwoQCache;
import dev.twoq.spring.internal.findings.Origin;
import dev.twoq.spring.internal.load.PendingPut;
import dev.twoq.spring.internal.store.CacheStore;
import dev.twoq.spring.internal.store.PendingRefreshes;
import dev.twoq.spring.internal.store.PutDetails;
import dev.twoq.spring.internal.tags.TagEvictor;
import dev.twoq.spring.internal.transaction.ChangeMode;
import java.util.Collection;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache;
import org.springframework.cache.transaction.TransactionAwareCacheDecorator;

/**
 * One cache as one annotation of one call uses it. The cache may be ours, ours behind wrappers, or
 * another provider's. Ours get a {@link CacheCallContext} with each operation.
 */
public final class CacheAccess {
  /** The cache as the resolver gave it, which is what an error handler gets. */
  public final Cache resolved;

  private final Cache target;

  /** Null if there are wrappers, or the cache is another provider's. */
  private final @Nullable LocalCache direct;

  private final CacheCaller caller;
  private @Nullable Object key;

  private CacheAccess(
      Cache resolved, Cache target, @Nullable LocalCache direct, CacheCaller caller) {
    this.resolved = resolved;
    this.target = target;
    this.direct = direct;
    this.caller = caller;
  }

  /**
   * Call it on the caller's thread, whose namespace it takes.
   *
   * @param fills whether its puts are the results of misses
   * @param tagged whether those have tags of their own
   * @param managers hears of the manager behind any wrappers
   */
  public static CacheAccess to(
      Cache cache, boolean fills, boolean tagged, ChangeMode mode, Consumer<TagEvictor> managers) {
    Object subject = nativeIfOurs(cache);
    // Spring's decorator would make a change later and without the context. Our cache can wait just
    // as well.
    boolean decorated = subject != null && cache.getClass() == TransactionAwareCacheDecorator.class;
    Cache target = decorated ? ((TransactionAwareCacheDecorator) cache).getTargetCache() : cache;
    LocalCache direct = behind(target);
    CacheCaller caller = new CacheCaller(fills, mode.withDeferred(decorated), subject, managers);
    caller.tagged = tagged;
    if (direct != null && direct.store.local.namespaces != null) {
      caller.namespaced = direct.store;
      caller.namespace = direct.store.local.namespaces.currentIfAny();
    }
    return new CacheAccess(cache, target, direct, caller);
  }

  /** Says which call this is for. It is of no use behind a wrapper, which may change the values. */
  public CacheAccess from(Origin origin) {
    caller.origin = direct == null ? null : origin;
    return this;
  }

  /** Returns null if there are wrappers, or the cache is another provider's. */
  public @Nullable CacheStore store() {
    return direct == null ? null : direct.store;
  }

  /** Tells whether it makes copies. Behind a wrapper that is known only after a miss. */
  public boolean copies() {
    CacheStore store = caller.opened == null ? store() : caller.opened.store;
    return store != null && store.copies();
  }

  /** Tells whether its results wait for the commit. */
  public boolean isDeferred() {
    return caller.mode.deferred() || (direct != null && direct.deferred);
  }

  /** Tells, without counting a use, whether the local cache has the key. */
  public boolean holds(Object asked) {
    return direct != null && direct.store.local.core.contains(caller.idOf(direct.store, asked));
  }

  /** Returns one of a manager's own caches, or null for a wrapper or another provider's. */
  public static @Nullable LocalCache behind(@Nullable Cache cache) {
    if (cache instanceof LocalCache local) {
      return local;
    }
    return cache instanceof TransactionalCache transactional ? transactional.deferring : null;
  }

  public static boolean isOurs(Cache cache) {
    return nativeIfOurs(cache) != null;
  }

  public boolean isOurs() {
    return caller.subject != null;
  }

  /** A wrapper passes on the native cache, as a rule. */
  private static @Nullable Object nativeIfOurs(Cache cache) {
    if (cache instanceof LocalCache local) {
      return local.getNativeCache();
    }
    try {
      return cache.getNativeCache() instanceof TwoQCache<?, ?> core ? core : null;
    } catch (RuntimeException hasNone) {
      return null;
    }
  }

  /** Tells whether a key comes to the same entry on every thread. */
  public boolean keepsKeys() {
    return direct != null && caller.namespaced == null;
  }

  /** Returns the same access with its miss {@linkplain PendingPut#reopen opened anew}. */
  public CacheAccess reopen(long ranAt) {
    CacheAccess again = new CacheAccess(resolved, target, direct, caller.copy());
    again.key = key;
    again.caller.opened = caller.opened == null ? null : caller.opened.reopen(ranAt);
    return again;
  }

  /** Tells whether a resolver has given the same caches again, perhaps in new wrappers. */
  public static boolean areTheSame(List<CacheAccess> before, Collection<? extends Cache> now) {
    Iterator<? extends Cache> each = now.iterator();
    return before.size() == now.size()
        && before.stream().allMatch(access -> access.caller.subject == nativeIfOurs(each.next()));
  }

  public boolean wasAsked() {
    return key != null;
  }

  /** See {@link PendingPut#reject()}. Returns false if it has no miss to end. */
  public boolean reject() {
    return reject(false, false);
  }

  public boolean reject(boolean notInSource, boolean withoutWaiting) {
    PendingPut opened = caller.opened;
    if (opened != null) {
      opened.reject(notInSource, withoutWaiting);
    }
    return opened != null;
  }

  /** Returns the key of its look-up. */
  public Object key() {
    return requireNonNull(key);
  }

  public @Nullable PendingPut opened() {
    return caller.opened;
  }

  public CacheCaller.@Nullable Served served() {
    return caller.served;
  }

  public PendingRefreshes.@Nullable Ticket due() {
    return caller.due;
  }

  private <R extends @Nullable Object> R call(CacheRequest request, Supplier<R> operation) {
    return isOurs() ? new CacheCallContext(caller, request).call(operation) : operation.get();
  }

  /** Another provider's copy must not answer for one of ours that is being refreshed. */
  private boolean skips(Object asked, CacheRequest.LookUp how) {
    key = asked;
    return !isOurs() && (how == CacheRequest.LookUp.REFRESH || how == CacheRequest.LookUp.OPEN);
  }

  public Cache.@Nullable ValueWrapper get(Object asked, CacheRequest.LookUp how) {
    if (skips(asked, how)) {
      return null;
    }
    return direct != null
        ? direct.get(asked, new CacheCallContext(caller, how))
        : call(how, () -> target.get(asked));
  }

  public <T> @Nullable T get(Object asked, Callable<T> loader, CacheRequest request) {
    key = asked;
    return this.<@Nullable T>call(request, () -> target.get(asked, loader));
  }

  public @Nullable CompletableFuture<?> retrieve(Object asked, CacheRequest.LookUp how) {
    return skips(asked, how)
        ? null
        : this.<@Nullable CompletableFuture<?>>call(how, () -> target.retrieve(asked));
  }

  public <T> CompletableFuture<T> retrieve(
      Object asked, Supplier<CompletableFuture<T>> loader, CacheRequest request) {
    key = asked;
    return call(request, () -> target.retrieve(asked, loader));
  }

  /** Returns a value of the cache behind any wrappers, as those would have given it. */
  public @Nullable Object throughWrappers(@Nullable Object stored) {
    Cache.ValueWrapper replayed =
        direct != null ? null : call(new CacheRequest.Replay(stored), () -> target.get(key()));
    return replayed == null ? stored : replayed.get();
  }

  /** Tells whether its key comes to the entry that it has missed, on this thread too. */
  public boolean reachesSameEntry() {
    if (caller.opened == null || keepsKeys()) {
      return true;
    }
    CacheCaller probe = new CacheCaller(false, caller.mode, caller.subject, caller.managers);
    new CacheCallContext(probe, CacheRequest.LookUp.IDENTIFY).call(() -> target.get(key()));
    return caller.opened.id().equals(probe.reached);
  }

  public void put(Object own, @Nullable Object value, PutDetails details) {
    CacheRequest request = new CacheRequest.Put(details);
    if (direct != null) {
      direct.put(own, value, new CacheCallContext(caller, request));
      return;
    }
    caller.reached = null;
    run(request, () -> target.put(own, value));
    if (isOurs() && caller.reached == null && !details.tags().isEmpty()) {
      // A wrapper has put it off or handed it to another thread, where it will lack its tags.
      evict(own, false);
    }
  }

  private boolean run(CacheRequest request, Runnable operation) {
    return call(
        request,
        () -> {
          operation.run();
          return false;
        });
  }

  /**
   * Takes whether to evict even in a transaction whose changes are deferred. Only then does it tell
   * whether the key was there.
   */
  public boolean evict(Object own, boolean immediately) {
    return evict(own, immediately, CacheRequest.LookUp.ALL_LEVELS);
  }

  private boolean evict(Object own, boolean immediately, CacheRequest request) {
    return immediately
        ? call(request, () -> target.evictIfPresent(own))
        : run(request, () -> target.evict(own));
  }

  /**
   * Evicts many keys. Our caches send them to a second level together.
   *
   * @param attempt runs the step for a key, and deals with its failure
   */
  public void evictAll(
      Collection<Object> keys, boolean immediately, BiConsumer<Object, Runnable> attempt) {
    CacheRequest.Collect batch =
        new CacheRequest.Collect(new LinkedHashMap<>(), new LinkedHashMap<>());
    keys.forEach(own -> attempt.accept(own, () -> evict(own, immediately, batch)));
    for (boolean deferred : List.of(false, true)) {
      (deferred ? batch.deferred() : batch.immediate())
          .forEach(
              (store, ids) ->
                  attempt.accept(
                      keys.iterator().next(),
                      () -> caller.mode.withDeferred(deferred).evict(store, ids)));
    }
  }

  public boolean clear(boolean immediately) {
    CacheRequest request = CacheRequest.LookUp.ALL_LEVELS;
    return immediately ? call(request, target::invalidate) : run(request, target::clear);
  }
}
