package dev.twoq.spring.internal.interceptor;

import dev.twoq.cache.Cached;
import dev.twoq.spring.internal.cache.Fill;
import dev.twoq.spring.internal.cache.Futures;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.interceptor.CacheOperationInvoker.ThrowableWrapper;

/** A run of the method after a miss. It is timed, and a stale value stands in if it fails. */
final class Run {
  private final Misses misses;
  private final Shape shape;
  private final boolean acceptsStale;

  /** Whether the result is one that Spring must not put: stale, another's, or put already. */
  private volatile boolean settled;

  private volatile boolean endsLater;

  Run(Misses misses, Shape shape, boolean acceptsStale) {
    this.misses = misses;
    this.shape = shape;
    this.acceptsStale = acceptsStale;
  }

  boolean isSettled() {
    return settled;
  }

  void settle() {
    settled = true;
  }

  /** Tells whether the method has returned a future or a publisher, whatever it declares. */
  boolean endsLater() {
    return endsLater;
  }

  /** Runs the method. As Spring does for its put, this goes by what the method returns. */
  @SuppressWarnings("FutureReturnValueIgnored")
  @Nullable Object run(Callable<@Nullable Object> method) {
    Object result;
    try {
      result = start(method);
    } catch (ThrowableWrapper failure) {
      Cached<Object> stale = failed(failure, true);
      if (stale == null) {
        misses.abandon();
        throw failure;
      }
      keepInterrupt(failure);
      return shape.answer(stale.value());
    }
    if (result instanceof CompletableFuture<?> future) {
      endsLater = true;
      return future.handle(this::ended);
    }
    Reactive reactive = Shape.REACTIVE && result != null ? Reactive.of(result.getClass()) : null;
    if (reactive != null && result != null) {
      endsLater = true;
      return reactive.observe(result, this);
    }
    loaded();
    return result;
  }

  /** Restores the flag if the failure that a stale value has replaced was all that told of it. */
  static void keepInterrupt(@Nullable ThrowableWrapper replaced) {
    if (replaced != null && replaced.getOriginal() instanceof InterruptedException) {
      Thread.currentThread().interrupt();
    }
  }

  /** Starts the clocks and calls the method, which throws only what Spring's invokers do. */
  private @Nullable Object start(Callable<@Nullable Object> method) {
    startClocks();
    try {
      return method.call();
    } catch (RuntimeException e) {
      throw e;
    } catch (Exception e) {
      throw new ThrowableWrapper(e);
    }
  }

  /** Hears how the method's future has ended, and returns its value or a stale one. */
  @Nullable Object ended(@Nullable Object value, @Nullable Throwable failure) {
    if (failure == null) {
      loaded();
      return value;
    }
    Cached<Object> stale = failed(Futures.unwrap(failure), true);
    if (stale == null) {
      throw failure instanceof CompletionException wrapped
          ? wrapped
          : new CompletionException(failure);
    }
    return stale.value();
  }

  void startClocks() {
    misses.forEach(fill -> fill.start(1));
  }

  void cancelled() {
    misses.forEach(Fill::giveUp);
  }

  void loaded() {
    misses.forEach(fill -> fill.miss.loaded());
  }

  /**
   * Returns the stale value that stands in, if any. Otherwise the misses stay open, since a
   * publisher may be subscribed to again.
   */
  @Nullable Cached<Object> failed(Throwable failure, boolean replaceable) {
    misses.forEach(fill -> fill.failed(failure));
    Cached<Object> stale = replaceable ? staleFor(failure) : null;
    if (stale != null) {
      settle();
      misses.abandon();
    }
    return stale;
  }

  @Nullable Cached<Object> staleFor(Throwable failure) {
    return acceptsStale ? misses.fallback(failure) : null;
  }
}
