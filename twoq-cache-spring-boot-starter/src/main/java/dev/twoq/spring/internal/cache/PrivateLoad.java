package dev.twoq.spring.internal.cache;

import dev.twoq.cache.Cached;
import dev.twoq.cache.LoadException;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A call with a loader that is shared with nobody: one inside a transaction, whose result is true
 * only if that commits, or a refresh in the background.
 */
final class PrivateLoad {
  private final LocalCache cache;
  private final Fill fill;
  private final boolean acceptsStale;

  PrivateLoad(LocalCache cache, Fill fill, boolean acceptsStale) {
    this.cache = cache;
    this.fill = fill;
    this.acceptsStale = acceptsStale;
  }

  @Nullable Object run(Callable<?> loader) {
    fill.miss.start();
    Object value;
    try {
      value = loader.call();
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
    fill.miss.start();
    CompletableFuture<?> source;
    try {
      source = loader.get();
    } catch (Throwable failure) {
      source = CompletableFuture.failedFuture(failure);
    }
    return source
        .<@Nullable Object>handle(
            (value, failure) -> {
              if (failure == null) {
                return loaded(value);
              }
              Cached<Object> stale = failed(Futures.unwrap(failure));
              if (stale == null) {
                throw new CompletionException(Futures.unwrap(failure));
              }
              return stale.value();
            })
        .copy();
  }

  private @Nullable Object loaded(@Nullable Object value) {
    fill.miss.loaded();
    if (cache.engine.accepts(value)) {
      fill.put(value);
    } else {
      fill.reject();
    }
    return value;
  }

  private @Nullable Cached<Object> failed(Throwable failure) {
    fill.miss.failed(failure);
    fill.abandonUnlessPut();
    return acceptsStale ? fill.miss.fallback(failure) : null;
  }
}
