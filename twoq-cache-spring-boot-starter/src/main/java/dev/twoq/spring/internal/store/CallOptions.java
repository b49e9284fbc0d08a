package dev.twoq.spring.internal.store;

import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * The settings of a cache that concern the annotated methods, and not the core.
 *
 * @param sync whether concurrent misses share one run
 * @param refreshExecutor runs refreshes, so that no caller waits for one
 */
public record CallOptions(boolean sync, @Nullable Executor refreshExecutor) {
  public static final CallOptions NONE = new CallOptions(false, null);
}
