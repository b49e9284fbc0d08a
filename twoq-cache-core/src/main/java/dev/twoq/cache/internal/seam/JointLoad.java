package dev.twoq.cache.internal.seam;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * One run of a loader for many misses, in any caches. It leads the keys that nobody is loading and
 * follows the others. Its caller must end the misses that it leads before it waits for those that
 * it follows; then no two such loads deadlock.
 */
public interface JointLoad extends Running {
  /** Returns null if this load is to get the key, and then as a rule it leads. It never blocks. */
  <V> @Nullable CompletableFuture<Followed<V>> leadOrFollow(Miss<V> miss);

  /** Returns threads on which an asynchronous follower can go on, with nobody's thread-locals. */
  Executor helpers();

  /** Says that the loader has its result, or will not run. */
  void end();
}
