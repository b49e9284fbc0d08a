package dev.twoq.spring.internal.registry;

import java.util.Map;

/**
 * Settings from outside the code, which lie between the manager's defaults and its own for a cache.
 */
@FunctionalInterface
public interface CacheDefinitions {
  CacheDefinitions NONE = name -> new CacheDefinition() {};

  /**
   * Reads one cache's settings and creates the beans that they name. Those may ask for a cache, so
   * the caller must not hold the registry's lock.
   */
  CacheDefinition resolve(String name);

  /** The same for one of the {@link LibraryCaches}, whose values are not the application's own. */
  default CacheDefinition resolveForLibrary(String name, Map<String, String> proposed) {
    return resolve(name);
  }

  /** Hears of each cache once, when it has been created. */
  default void created(String name) {}
}
