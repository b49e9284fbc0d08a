package dev.twoq.spring.safety;

import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import reactor.core.publisher.Mono;

/** The ways in which a method can give its result. */
public enum Style {
  BLOCKING,
  OPTIONAL,
  FUTURE,
  MONO,
  FLUX;

  /**
   * Calls the method of this style, and gives its value or throws its failure as a blocking one
   * would.
   */
  public Object call(Methods methods, Object key, Callable<?> source) throws Exception {
    if (this == BLOCKING) {
      return methods.blocking(key, source);
    }
    if (this == OPTIONAL) {
      return methods.optional(key, source).orElse(null);
    }
    try {
      return start(methods, key, Mono.fromCallable(source)).get();
    } catch (ExecutionException e) {
      throw e.getCause() instanceof Exception cause ? cause : e;
    }
  }

  /** Calls an asynchronous method. Cancelling the answer cancels what the method returned. */
  public CompletableFuture<?> start(Methods methods, Object key, Mono<?> source) {
    return switch (this) {
      case FUTURE -> methods.future(key, source);
      case MONO -> methods.mono(key, source).toFuture();
      case FLUX -> methods.flux(key, source).singleOrEmpty().toFuture();
      default -> throw new IllegalStateException(this + " blocks");
    };
  }

  /** Returns the value that a cache holds for this result. */
  public Object stored(Object value) {
    return this == FLUX ? List.of(value) : value;
  }
}
