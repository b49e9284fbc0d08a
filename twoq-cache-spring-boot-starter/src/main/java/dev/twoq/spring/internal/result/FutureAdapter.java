package dev.twoq.spring.internal.result;

import static java.util.Objects.requireNonNull;

import dev.twoq.cache.Cached;
import dev.twoq.spring.internal.load.LoadContext;
import dev.twoq.spring.internal.support.Futures;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A result that is a {@link CompletableFuture}. */
final class FutureAdapter implements ResultAdapter {
  @Override
  public boolean isAsync() {
    return true;
  }

  @Override
  public CompletableFuture<?> answer(@Nullable Object value) {
    return CompletableFuture.completedFuture(value);
  }

  @Override
  public CompletableFuture<?> fromFuture(CompletableFuture<?> value) {
    return value;
  }

  @Override
  public CompletableFuture<?> toFuture(@Nullable Object result, @Nullable LoadContext context) {
    return result == null ? answer(null) : (CompletableFuture<?>) result;
  }

  @Override
  @SuppressWarnings("FutureReturnValueIgnored") // The nested stage is composed at once.
  public <T extends @Nullable Object> CompletableFuture<?> after(
      CompletableFuture<T> first, Function<T, @Nullable Object> result) {
    return Futures.cancelling(
        first, first.thenCompose(value -> (CompletableFuture<?>) result.apply(value)));
  }

  /**
   * The source is not cancelled with the caller's future: a write goes on, so its put or eviction
   * must follow.
   */
  @Override
  public CompletableFuture<?> observe(
      @Nullable Object result,
      ResultListener.Use use,
      Function<@Nullable LoadContext, ResultListener> listeners) {
    LoadContext enclosing = LoadContext.current();
    ResultListener listener = listeners.apply(enclosing);
    CompletableFuture<@Nullable Object> callers = new CompletableFuture<>();
    var unused =
        toFuture(result, null)
            .whenComplete(
                (value, failure) -> {
                  if (callers.isDone() && use == ResultListener.Use.FILL) {
                    listener.cancelled();
                  } else {
                    // The caller's next stages are part of the load that made the call.
                    LoadContext.within(enclosing, () -> report(value, failure, listener, callers));
                  }
                });
    return callers;
  }

  private static boolean report(
      @Nullable Object value,
      @Nullable Throwable failure,
      ResultListener listener,
      CompletableFuture<@Nullable Object> callers) {
    try {
      if (failure == null) {
        listener.succeeded(value);
        return callers.complete(value);
      }
      Cached<Object> stale = listener.failed(Futures.unwrap(failure), true);
      return stale == null ? fail(callers, failure) : callers.complete(stale.value());
    } catch (Throwable own) {
      return fail(callers, own);
    }
  }

  /** Wraps the failure as a dependent stage does. */
  private static boolean fail(CompletableFuture<?> callers, Throwable failure) {
    return callers.completeExceptionally(
        failure instanceof CompletionException ? failure : new CompletionException(failure));
  }

  @Override
  @SuppressWarnings({
    "unchecked",
    "FutureReturnValueIgnored"
  }) // The nested stage is composed at once.
  public CompletableFuture<?> recover(
      @Nullable Object result, Function<RuntimeException, @Nullable Object> handler) {
    CompletableFuture<Object> first = (CompletableFuture<Object>) requireNonNull(result);
    return Futures.cancelling(
        first,
        first.exceptionallyCompose(
            failure ->
                failure instanceof RuntimeException own && !first.isCancelled()
                    ? (CompletableFuture<Object>) handler.apply(own)
                    : CompletableFuture.failedFuture(failure)));
  }
}
