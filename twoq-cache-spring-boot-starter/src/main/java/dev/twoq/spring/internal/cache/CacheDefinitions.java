package dev.twoq.spring.internal.cache;

import dev.twoq.cache.InvalidSettingException;
import dev.twoq.cache.TwoQCacheBuilder;

/**
 * Settings from outside the code, which lie between the manager's defaults and its own for a cache.
 */
public interface CacheDefinitions {
  CacheDefinitions NONE = new CacheDefinitions() {};

  default boolean isEnabled(String name) {
    return true;
  }

  default void apply(String name, TwoQCacheBuilder<Object, Object> builder) {}

  /** Restates the builder's complaint in the terms in which the user gave the setting. */
  default RuntimeException explain(String name, InvalidSettingException fault) {
    return new IllegalArgumentException("Cache '" + name + "': " + fault.getMessage(), fault);
  }
}
