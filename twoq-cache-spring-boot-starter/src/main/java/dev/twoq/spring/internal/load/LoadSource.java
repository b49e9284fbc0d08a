package dev.twoq.spring.internal.load;

import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The method or loader behind some misses. */
public interface LoadSource<M extends KeyMiss> {
  /** Runs it for these keys. For an asynchronous load it returns a {@link CompletableFuture}. */
  @Nullable Object fetch(List<M> batch, LoadContext context);

  /** Tells whether its work starts only with the subscription that {@link #fetch} makes. */
  default boolean isLazy() {
    return false;
  }

  /** Takes its result, and returns what sets a key's value and puts or rejects that. */
  Consumer<M> split(List<M> batch, @Nullable Object result, LoadContext context);

  /**
   * Tells whether running it on this thread, which is not its caller's, gives values for the same
   * keys.
   */
  boolean canRunHere(List<M> batch);
}
