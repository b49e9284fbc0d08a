package dev.twoq.spring.internal.cache;

/**
 * What a caller uses a cache for. Spring calls the same methods for all, but a cluster must know.
 */
public enum Use {
  /** A put or an eviction means that the source has changed, so other copies are stale. */
  WRITE,
  /** The same for a method that returns a future or a publisher, whose thread must not wait. */
  ASYNC_WRITE,
  /**
   * A put follows the miss of a {@code @Cacheable} method, and other instances must not hear of it.
   */
  FILL,
  /** The same for a method that returns a future or a publisher. */
  ASYNC_FILL;

  public boolean isFill() {
    return this == FILL || this == ASYNC_FILL;
  }
}
