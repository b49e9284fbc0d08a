package dev.twoq.spring.internal.cache;

import dev.twoq.cache.Cached;
import dev.twoq.cache.LoadException;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache.ValueWrapper;

/**
 * A call with a loader that needs more than the engine's own load: it has a second level to ask, or
 * is inside a transaction, or is a refresh in the background. Only the loader's failures are thrown
 * as a {@link LoadException}, so the cache's own reach the error handler.
 */
final class SteppedLoad {
  private final LocalCache cache;
  private final Fill fill;
  private final boolean shares;
  private final boolean acceptsStale;

  SteppedLoad(LocalCache cache, Fill fill, boolean shares, boolean acceptsStale) {
    this.cache = cache;
    this.fill = fill;
    this.shares = shares;
    this.acceptsStale = acceptsStale;
    fill.setShared(shares);
    fill.begin();
  }

  @Nullable Object run(Callable<?> loader) {
    try {
      Cached<Object> others = shares ? fill.miss.awaitTurn() : null;
      if (others != null) {
        return others.value();
      }
      ValueWrapper hit = Futures.join(cache.askSecondLevel(fill, true, false));
      return hit != null ? hit.get() : load(loader);
    } finally {
      fill.abandonUnlessPut();
    }
  }

  private @Nullable Object load(Callable<?> loader) {
    fill.start(1);
    Object value;
    try {
      value = fill.miss.run(loader);
    } catch (Throwable failure) {
      Cached<Object> stale = failed(failure);
      if (stale == null) {
        throw new LoadException(failure);
      }
      return stale.value();
    }
    return loaded(value);
  }

  CompletableFuture<?> start(Supplier<? extends CompletableFuture<?>> loader) {
    CompletableFuture<@Nullable Cached<Object>> turn =
        shares ? fill.miss.turn() : CompletableFuture.completedFuture(null);
    // Nobody can cancel these stages, so a turn that has come is always used.
    CompletableFuture<?> callers =
        turn.<@Nullable Object>thenCompose(
                others ->
                    others != null
                        ? CompletableFuture.completedFuture(others.value())
                        : cache
                            .askSecondLevel(fill, true, true)
                            .thenCompose(
                                hit ->
                                    hit != null
                                        ? CompletableFuture.completedFuture(hit.get())
                                        : loadLater(loader)))
            .whenComplete((value, failure) -> fill.abandonUnlessPut())
            .copy();
    var unused = callers.whenComplete((value, failure) -> turn.cancel(false));
    return callers;
  }

  private CompletableFuture<@Nullable Object> loadLater(
      Supplier<? extends CompletableFuture<?>> loader) {
    fill.start(1);
    CompletableFuture<?> source;
    try {
      source = fill.miss.run(loader::get);
    } catch (Throwable failure) {
      source = CompletableFuture.failedFuture(failure);
    }
    return source.handle(
        (value, failure) -> {
          if (failure == null) {
            return loaded(value);
          }
          Cached<Object> stale = failed(Futures.unwrap(failure));
          if (stale == null) {
            throw new CompletionException(Futures.unwrap(failure));
          }
          return stale.value();
        });
  }

  private @Nullable Object loaded(@Nullable Object value) {
    fill.miss.loaded();
    if (cache.engine.accepts(value)) {
      fill.put(value, fill.tagging);
    } else {
      fill.reject();
    }
    return value;
  }

  private @Nullable Cached<Object> failed(Throwable failure) {
    fill.failed(failure);
    return acceptsStale ? fill.miss.fallback(failure) : null;
  }
}
