package dev.twoq.spring.internal.tracing;

import org.jspecify.annotations.Nullable;

/** Starts the observations of a cache that has {@code observe}. */
public interface LoadObserver {
  /**
   * Returns null if no observation could be started. It never throws.
   *
   * @param parent the observation in a subscriber's context, or null for that of this thread
   */
  @Nullable ObservedLoad start(String cache, String cause, @Nullable Object parent);
}
