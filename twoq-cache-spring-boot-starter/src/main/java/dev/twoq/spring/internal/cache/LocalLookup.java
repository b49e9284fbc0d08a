package dev.twoq.spring.internal.cache;

import static java.util.Objects.requireNonNull;

import dev.twoq.cache.internal.seam.Engine;
import dev.twoq.cache.internal.seam.Found;
import dev.twoq.spring.internal.load.HitGuard;
import dev.twoq.spring.internal.load.LoadContext;
import dev.twoq.spring.internal.load.PendingPut;
import dev.twoq.spring.internal.remote.RemoteLookupResult;
import dev.twoq.spring.internal.remote.SecondLevel;
import dev.twoq.spring.internal.store.CacheStore;
import dev.twoq.spring.internal.store.LoadPurpose;
import dev.twoq.spring.internal.transaction.ChangeMode;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache;
import org.springframework.cache.support.SimpleValueWrapper;

/**
 * Looks a key up in the local cache as a request says, and opens the miss that a put will complete.
 */
final class LocalLookup {
  private LocalLookup() {}

  /**
   * Returns the value, a {@link PendingPut}, or {@link Engine#NO_HIT} for a miss that nothing will
   * follow.
   *
   * @param loads whether the caller goes to the source after a miss
   */
  static @Nullable Object find(
      CacheStore store, Object id, CacheCallContext context, ChangeMode mode, boolean loads) {
    CacheCaller caller = context.caller();
    CacheRequest request = context.requestFor(store);
    if (request instanceof CacheRequest.Replay replay) {
      return replay.value();
    }
    CacheRequest how = request instanceof CacheRequest.Load load ? load.lookUp() : request;
    if (caller.means(store)) {
      caller.reached = id;
      caller.managers.accept(store.local.manager);
      if (caller.tagged) {
        store.expectTags();
      }
    }
    if (how == CacheRequest.LookUp.IDENTIFY) {
      return Engine.NO_HIT;
    }
    if (!loads && HitGuard.missesInsideLoad(store, id)) {
      store.local.engine.countMiss(id);
      return Engine.NO_HIT;
    }
    boolean guarded = store.local.isGuarded();
    boolean ownWrite = guarded && HitGuard.isHiddenByTransaction(store, id);
    LoadPurpose purpose =
        how == CacheRequest.LookUp.REFRESH ? LoadPurpose.REFRESH : LoadPurpose.MISS;
    if (how == CacheRequest.LookUp.REFRESH || how == CacheRequest.LookUp.OPEN) {
      store.local.guardPermanently();
    } else if (ownWrite || (guarded && HitGuard.isBeingLoadedByCaller(store, id))) {
      store.local.engine.countMiss(id);
      if (ownWrite && store.tracker != null) {
        store.tracker.countBypass();
      }
    } else {
      boolean servesDue =
          how == CacheRequest.LookUp.LOCAL_OR_DUE && store.options.refreshExecutor() != null;
      Found<Object> found = store.local.engine.lookUp(id, servesDue);
      boolean due = found.state() == Found.State.DUE;
      if (found.state() == Found.State.FRESH || (due && servesDue)) {
        serve(store, id, found.value(), caller, due);
        return store.handOut(found.value());
      }
      if (due) {
        purpose = LoadPurpose.REFRESH;
        store.local.guardPermanently();
      }
    }
    return loads || store.secondLevel != null
        ? open(new PendingPut(store, id, purpose, ownWrite, mode), caller)
        : Engine.NO_HIT;
  }

  private static void serve(
      CacheStore store, Object id, @Nullable Object value, CacheCaller caller, boolean due) {
    HitGuard.passTagsUp(store, id, value);
    if (caller.means(store)) {
      caller.served = new CacheCaller.Served(store, id, value);
      caller.due = due ? store.refreshes.begin(id) : null;
    }
  }

  private static PendingPut open(PendingPut put, CacheCaller caller) {
    put.origin = caller.means(put.store) ? caller.origin : null;
    if (caller.fills) {
      caller.add(put);
    }
    return put;
  }

  /** Asks the second level for a caller that does not go through the call pipeline. */
  static CompletableFuture<Cache.@Nullable ValueWrapper> askSecondLevel(
      PendingPut put, boolean willLoad, boolean async) {
    if (HitGuard.isBeingLoadedByCaller(put.store, put.id())) {
      put.leaveToEnclosingLoad();
      return CompletableFuture.completedFuture(null);
    }
    LoadContext enclosing = LoadContext.current();
    return requireNonNull(put.store.secondLevel)
        .ask(
            List.of(put),
            willLoad,
            async ? SecondLevel.Waiting.NEITHER : SecondLevel.Waiting.LOOK_UP_AND_PUT)
        .<Cache.@Nullable ValueWrapper>thenApply(
            answers -> {
              RemoteLookupResult answer = answers.get(0);
              boolean hit = answer.kind() == RemoteLookupResult.Kind.HIT;
              if (hit && enclosing != null) {
                enclosing.inheritFrom(put.store, put.id(), answer.value());
              }
              if (!willLoad) {
                put.end();
              }
              return hit ? new SimpleValueWrapper(put.store.handOut(answer.value())) : null;
            });
  }
}
