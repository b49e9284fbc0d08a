package dev.twoq.spring.internal.result;

import dev.twoq.cache.Cached;
import dev.twoq.spring.internal.load.LoadContext;
import org.jspecify.annotations.Nullable;

/** Hears how a future, or one subscription to a publisher, has ended. It hears once. */
public interface ResultListener {
  /** What is done with the result. */
  enum Use {
    /** It is cached after a miss. That is dropped if the caller cancels a future. */
    FILL,
    /** It is put. */
    PUT,
    /** It is read by an eviction's expression. */
    READ,
    /** Only its arrival matters. */
    NONE
  }

  /** What this throws, the caller gets in place of the value. Many elements come as a list. */
  void succeeded(@Nullable Object value);

  /**
   * Returns the value that stands in for a failure, if any.
   *
   * @param replaceable false once the caller has got an element
   */
  default @Nullable Cached<Object> failed(Throwable failure, boolean replaceable) {
    return null;
  }

  default void cancelled() {}

  /** Tells whether it must get a publisher's elements before the subscriber can change them. */
  default boolean copiesElements() {
    return false;
  }

  /** Returns the load that a publisher's source is part of. */
  default @Nullable LoadContext context() {
    return null;
  }
}
