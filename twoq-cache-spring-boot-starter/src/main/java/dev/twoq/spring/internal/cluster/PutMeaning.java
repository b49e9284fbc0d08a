package dev.twoq.spring.internal.cluster;

/** What a put stands for. Spring calls the same method for all three. */
enum PutMeaning {
  /** The source has changed, so other copies are stale. */
  WRITE,
  /** A {@code @Cacheable} method ran after a miss. The others must not hear of it. */
  FILL,
  /** The same, perhaps on an event loop, which must not wait for Redis. */
  ASYNC_FILL
}
