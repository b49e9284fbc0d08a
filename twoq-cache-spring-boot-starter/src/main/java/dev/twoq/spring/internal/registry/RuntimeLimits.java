package dev.twoq.spring.internal.registry;

import static dev.twoq.spring.internal.support.CacheNames.printable;

/**
 * Bounds the caches that nobody declared, whose names may come from input. Guarded by the
 * registry's lock.
 */
final class RuntimeLimits {
  static final int DEFAULT_MAX_CACHES = 1000;
  private static final int MAX_NAME_LENGTH = 256;

  private int maxCaches = DEFAULT_MAX_CACHES;
  private int caches;

  void setMaxCaches(int maxCaches) {
    this.maxCaches = maxCaches;
  }

  /** Throws unless there is room for one more cache, of this name. */
  void check(String name) {
    if (name.length() > MAX_NAME_LENGTH) {
      throw new IllegalArgumentException(
          "The name of a cache made at run time has "
              + name.length()
              + " characters, but at most "
              + MAX_NAME_LENGTH
              + " are allowed");
    }
    if (caches >= maxCaches) {
      throw new IllegalStateException(
          "Cannot create cache '"
              + printable(name)
              + "': twoq.max-runtime-caches is "
              + maxCaches
              + " and that many exist. Raise it, or name the cache under twoq.caches");
    }
  }

  void countCache() {
    caches++;
  }
}
