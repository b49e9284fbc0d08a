package dev.twoq.cache.internal.loading;

/** How a load has ended. */
sealed interface Outcome {
  /** With a value, as the store keeps it. */
  record Loaded(Object stored) implements Outcome {}

  record Failed(Throwable cause) implements Outcome {}

  default boolean isRejection() {
    return this == GivenUp.REJECTED || this == GivenUp.NOT_IN_SOURCE;
  }

  /** With nothing for its waiters, who start again. These take no memory, which may be short. */
  enum GivenUp implements Outcome {
    /** Its caller left the key out, was interrupted, or failed outside the loader. */
    WITHDRAWN,
    /** Its result is not for others, who need not wait for one another either. */
    REJECTED,
    /** The same, because the source has no such key. */
    NOT_IN_SOURCE,
    /** It is older than the load timeout. A stale value will do, if one is kept. */
    TIMED_OUT
  }
}
