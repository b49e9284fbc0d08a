package dev.twoq.spring.internal.support;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** Helps with {@code CompletableFuture}. */
public final class Futures {
  private Futures() {}

  /** Waits for a future, and throws its unchecked failure as it is. */
  public static <T extends @Nullable Object> T join(CompletableFuture<T> future) {
    try {
      return future.join();
    } catch (CompletionException wrapped) {
      if (wrapped.getCause() instanceof Error error) {
        throw error;
      }
      throw wrapped.getCause() instanceof RuntimeException cause ? cause : wrapped;
    }
  }

  /** Returns what a stage failed with, which a dependent stage hears of wrapped. */
  public static Throwable unwrap(Throwable failure) {
    Throwable cause = failure.getCause();
    return failure instanceof CompletionException && cause != null ? cause : failure;
  }

  /** Like {@code handle}, but cancelling the result also cancels the first stage. */
  public static <T extends @Nullable Object, R extends @Nullable Object> CompletableFuture<R> map(
      CompletableFuture<T> first, BiFunction<? super T, @Nullable Throwable, R> next) {
    return cancelling(first, first.handle(next));
  }

  /** Returns the later stage, whose cancellation now reaches the first. */
  public static <R extends @Nullable Object> CompletableFuture<R> cancelling(
      CompletableFuture<?> first, CompletableFuture<R> later) {
    if (!first.isDone()) {
      var unused = later.whenComplete((value, failure) -> first.cancel(false));
    }
    return later;
  }
}
