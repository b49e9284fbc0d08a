package dev.twoq.spring.internal.registry;

import static java.util.Objects.requireNonNull;

import dev.twoq.cache.TwoQCacheBuilder;
import java.util.Map;
import java.util.function.Consumer;

/**
 * The caches of a library, such as Hibernate's regions. They have settings, a place in the budget
 * and actuator, as a manager's do. Spring's annotations do not reach them, and their values never
 * leave this instance.
 */
public final class LibraryCaches {
  public final CacheRegistry registry = new CacheRegistry(true);

  private final Consumer<String> onOpen;

  /** Takes what hears each cache's name before the cache is made. */
  public LibraryCaches(Consumer<String> onOpen) {
    this.onOpen = onOpen;
  }

  /**
   * Returns the cache of this name, and makes it if there is none.
   *
   * @param proposal the text of some settings, by their names. They override the defaults, and give
   *     way to the cache's own properties
   * @param required settings that override all others
   */
  public ManagedCache open(
      String name,
      Map<String, String> proposal,
      Consumer<TwoQCacheBuilder<Object, Object>> required) {
    onOpen.accept(name);
    registry.runLocked(() -> registry.declarations.declareForLibrary(name, proposal, required));
    try {
      return requireNonNull(registry.getOrCreate(name));
    } catch (RuntimeException refused) {
      close(name);
      throw refused;
    }
  }

  /** Empties a cache for good, and frees its name. */
  public void close(String name) {
    registry.remove(name);
  }
}
