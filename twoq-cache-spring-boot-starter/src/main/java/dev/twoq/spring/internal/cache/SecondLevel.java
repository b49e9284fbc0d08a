package dev.twoq.spring.internal.cache;

import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache.ValueWrapper;

/** Where a local miss looks before the method runs. */
public interface SecondLevel {
  /**
   * Looks a miss up. A hit ends it; otherwise its put will be shared.
   *
   * @param willLoad whether a put is to follow
   * @param async whether to return at once, with a future on which the application's code may run
   */
  CompletableFuture<@Nullable ValueWrapper> ask(Fill fill, boolean willLoad, boolean async);

  /** Hears that a refresh had nothing to cache, and the local value is gone. */
  void refreshFoundNothing(Object id, boolean async);
}
