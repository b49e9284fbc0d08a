package dev.twoq.spring.internal.interceptor;

import dev.twoq.cache.internal.seam.Running;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * A call that may wait for others' loads, and that each {@link Shape} sets going in its own way.
 */
interface Sharing {
  /** Sets the method's result going, as part of this load. */
  interface Starter {
    CompletableFuture<?> start(@Nullable Object result, @Nullable Running load);
  }

  /** Returns the result of a blocking method, or throws as Spring's invokers do. */
  @Nullable Object await();

  /**
   * Returns the value of an asynchronous method.
   *
   * @param enclosing the load that needs this value, and so must not be waited for
   */
  CompletableFuture<@Nullable Object> start(@Nullable Running enclosing, Starter starter);
}
