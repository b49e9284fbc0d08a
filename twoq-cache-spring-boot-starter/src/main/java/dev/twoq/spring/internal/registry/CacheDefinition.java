package dev.twoq.spring.internal.registry;

import dev.twoq.cache.InvalidSettingException;
import dev.twoq.cache.TwoQCacheBuilder;
import dev.twoq.spring.internal.store.CallOptions;
import java.util.Map;
import java.util.Optional;

/** One cache's settings from outside the code. Using them parses nothing and creates no bean. */
public interface CacheDefinition {
  default boolean isEnabled() {
    return true;
  }

  /** Tells whether the cache joins the cluster, if there is one. */
  default boolean isClustered() {
    return true;
  }

  /** Tells whether it is to share the budget even if the manager's defaults have a bound. */
  default boolean asksForBudget() {
    return false;
  }

  default CallOptions callOptions() {
    return CallOptions.NONE;
  }

  /** Gives the settings that lie below all others, those of the manager's defaults included. */
  default void applyFallbacksTo(TwoQCacheBuilder<Object, Object> builder) {}

  /**
   * Returns what to try if the code contradicts a fallback, each by a name for what it leaves out.
   */
  default Map<String, CacheDefinition> withFewerFallbacks() {
    return Map.of();
  }

  default void applyTo(TwoQCacheBuilder<Object, Object> builder) {}

  /** Returns the name by which these settings refer to a bean. */
  default Optional<String> nameOf(Object bean) {
    return Optional.empty();
  }

  /** Restates the builder's complaint in the user's terms, if it is about one of these settings. */
  default Optional<RuntimeException> explain(InvalidSettingException fault) {
    return Optional.empty();
  }
}
