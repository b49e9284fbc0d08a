package dev.twoq.spring.internal.transaction;

/** The result of a miss that waits for a commit. Exactly one of the two methods is called. */
public interface DeferredResult {
  void store();

  void discard();
}
