package dev.twoq.spring.internal.cache;

import java.util.concurrent.CompletionException;

/** Helps with {@code CompletableFuture}. */
public final class Futures {
  private Futures() {}

  /** Returns what a stage failed with, which a dependent stage hears of wrapped. */
  public static Throwable unwrap(Throwable failure) {
    Throwable cause = failure.getCause();
    return failure instanceof CompletionException && cause != null ? cause : failure;
  }
}
