package dev.twoq.spring.internal.interceptor;

import static java.util.Objects.requireNonNull;

import dev.twoq.cache.Cached;
import dev.twoq.cache.internal.seam.Followed;
import dev.twoq.cache.internal.seam.JointLoad;
import dev.twoq.cache.internal.seam.Running;
import dev.twoq.spring.internal.cache.Fill;
import dev.twoq.spring.internal.cache.Futures;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.interceptor.CacheOperationInvoker.ThrowableWrapper;

/**
 * Gets the values that the local caches lack, for one caller of a {@code @CacheableEach} method.
 *
 * <p>It takes the lead for the keys that nobody is loading, asks the second level for those, and
 * calls the method for the rest. Only when all of them have ended does it wait for the others'
 * keys, so calls that overlap cannot deadlock. The method is called again only if a load that it
 * has waited for gives it nothing. For a blocking method every stage has ended by the time that it
 * is returned.
 */
final class EachLoad {
  private static final CompletableFuture<Void> DONE = CompletableFuture.allOf();

  private final EachCall call;
  private final Sharing.Starter starter;
  private final boolean acceptsStale;
  private final boolean async;
  private final List<Following> followed = new ArrayList<>();

  /** Null if none of the caches is ours. */
  private @Nullable JointLoad joint;

  private record Following(
      EachMiss miss, CacheView view, CompletableFuture<Followed<Object>> outcome) {}

  EachLoad(EachCall call, Sharing.Starter starter, boolean acceptsStale) {
    this.call = call;
    this.starter = starter;
    this.acceptsStale = acceptsStale;
    async = call.plan.shape.isAsync();
  }

  /**
   * Gives each miss its value and ends it. Cancelling a later stage does not stop that, since
   * others may be waiting.
   */
  CompletableFuture<Void> run(List<EachMiss> misses, @Nullable Running enclosing) {
    return DONE.thenCompose(
            start -> {
              begin(misses, enclosing);
              return asLeader(() -> takeTurns(misses));
            })
        .whenComplete(
            (done, failure) -> {
              followed.forEach(following -> following.outcome.cancel(false));
              misses.forEach(miss -> miss.misses.abandon());
              if (joint != null) {
                joint.end();
              }
            });
  }

  private void begin(List<EachMiss> misses, @Nullable Running enclosing) {
    for (EachMiss miss : misses) {
      miss.misses.forEach(Fill::begin);
      Misses.Located any = joint == null ? miss.misses.first(fill -> true) : null;
      if (any != null) {
        joint = within(enclosing, any.fill().cache::openJointLoad);
      }
    }
  }

  /**
   * The end of one key runs listeners and others' continuations, which must not wait for the next
   * key.
   */
  private <R extends @Nullable Object> R asLeader(Callable<R> code) {
    return within(joint, code);
  }

  private static <R extends @Nullable Object> R within(@Nullable Running load, Callable<R> code) {
    try {
      return load == null ? code.call() : load.run(code);
    } catch (RuntimeException e) {
      throw e;
    } catch (Exception e) {
      throw new ThrowableWrapper(e);
    }
  }

  private CompletableFuture<Void> takeTurns(List<EachMiss> misses) {
    List<EachMiss> own = new ArrayList<>();
    followed.clear();
    for (EachMiss miss : misses) {
      Misses.Located turn =
          miss.alone || miss.misses.isRefreshing() ? null : miss.misses.first(this::shares);
      CompletableFuture<Followed<Object>> others = null;
      if (turn != null) {
        turn.fill().setShared(true);
        others = requireNonNull(joint).leadOrFollow(turn.fill().miss);
      }
      if (turn == null || others == null) {
        own.add(miss);
      } else {
        followed.add(new Following(miss, turn.view(), others));
      }
    }
    return fetch(own).thenCompose(done -> followed.isEmpty() ? DONE : follow());
  }

  /** A publisher may be subscribed to in a transaction that it was not made in. */
  private boolean shares(Fill fill) {
    return (call.each.sync ? fill.canShare() : fill.shouldShare()) && !fill.seesUncommitted();
  }

  /** Keys that another instance is loading come last, like those of other callers here. */
  private CompletableFuture<Void> fetch(List<EachMiss> own) {
    if (own.isEmpty()) {
      return DONE;
    }
    EachLookup lookup = new EachLookup(own, async, call.errors);
    return lookup
        .run()
        .thenCompose(done -> load(lookup.toLoad()))
        .thenCompose(done -> fetch(lookup.busy));
  }

  private CompletableFuture<Void> load(List<EachMiss> misses) {
    if (misses.isEmpty()) {
      return DONE;
    }
    List<@Nullable Object> asked = new ArrayList<>();
    for (EachMiss miss : misses) {
      asked.add(miss.element);
      miss.misses.forEach(fill -> fill.start(misses.size()));
    }
    CompletableFuture<?> result;
    try {
      result = asLeader(() -> starter.start(call.proceed(asked), joint));
    } catch (Throwable failure) {
      result = CompletableFuture.failedFuture(async ? SharedRun.original(failure) : failure);
    }
    return result.handle(
        (value, failure) ->
            asLeader(
                () -> {
                  if (failure == null) {
                    store(misses, asked, value);
                  } else {
                    fail(misses, Futures.unwrap(failure));
                  }
                  return null;
                }));
  }

  private void store(List<EachMiss> misses, List<@Nullable Object> asked, @Nullable Object result) {

    EachPlan each = call.each;
    EachResult.Parts parts = each.result.split(call.target, call.arguments, asked, result);
    for (EachMiss miss : misses) {
      // Not before, since a load that has its result is not seen to be in a cycle.
      miss.misses.forEach(fill -> fill.miss.loaded());
      miss.value = parts.values().get(miss.element);
      if (!parts.values().containsKey(miss.element) && !(each.cachesAbsent && parts.exact())) {
        miss.reject(parts.exact());
      } else if (miss.key != null
          && each.unless != null
          && each.unless.holds(
              call.target, CallExpression.frame(call.arguments, miss.element, miss.value))) {
        miss.reject(false);
      } else {
        miss.put(call.errors);
      }
    }
  }

  /**
   * A result with some of its keys left out would say that they are absent, so either each has a
   * stale value or the call fails.
   */
  private void fail(List<EachMiss> misses, Throwable failure) {
    misses.forEach(miss -> miss.misses.forEach(fill -> fill.failed(failure)));
    misses.forEach(miss -> takeStale(miss, failure));
    Run.keepInterrupt(failure instanceof ThrowableWrapper wrapped ? wrapped : null);
  }

  private void takeStale(EachMiss miss, Throwable failure) {
    Cached<Object> stale = acceptsStale ? miss.misses.fallback(failure) : null;
    if (stale == null) {
      throw new CompletionException(forCaller(failure));
    }
    miss.value = stale.value();
    miss.misses.abandon();
  }

  private Throwable forCaller(Throwable failure) {
    return async ? SharedRun.original(failure) : new ThrowableWrapper(SharedRun.original(failure));
  }

  private CompletableFuture<Void> follow() {
    CompletableFuture<?> all =
        CompletableFuture.allOf(
                followed.stream().map(Following::outcome).toArray(CompletableFuture<?>[]::new))
            .handle((done, failure) -> true);
    if (!async) {
      try {
        all.get();
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
        throw new ThrowableWrapper(e);
      } catch (ExecutionException handled) {
        throw new AssertionError(handled);
      }
    }
    // The thread that ends another's load has that caller's tenant and transaction.
    return all.thenComposeAsync(
        done ->
            takeTurns(
                followed.stream()
                    .filter(following -> !take(following))
                    .map(Following::miss)
                    .toList()),
        all.isDone() ? Runnable::run : requireNonNull(joint).helpers());
  }

  /** Tells whether another's load has settled the key. */
  private boolean take(Following following) {
    Followed<Object> outcome;
    try {
      outcome = following.outcome.join();
    } catch (CompletionException | CancellationException failure) {
      // The cache in which callers take turns need not be the one that keeps stale values.
      takeStale(following.miss, Futures.unwrap(failure));
      return true;
    }
    switch (outcome.kind()) {
      case VALUE -> following.miss.found(following.view, outcome.value());
      case NOT_IN_SOURCE -> following.miss.misses.abandon();
      case ALONE, AGAIN -> {
        following.miss.alone = outcome.kind() == Followed.Kind.ALONE;
        return false;
      }
    }
    return true;
  }
}
