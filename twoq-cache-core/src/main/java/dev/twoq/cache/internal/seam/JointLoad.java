package dev.twoq.cache.internal.seam;

import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;

/**
 * One caller's load of one or more misses, in any caches. It leads the keys that nobody is loading
 * and follows the others. The caller must end the misses that it leads before it waits for those
 * that it follows; then no two such loads deadlock.
 */
public interface JointLoad {
  /**
   * Returns null if this load is to get the key, and then as a rule others wait for it. It never
   * blocks. A miss that leads must be ended, fail or step down.
   *
   * @param caller what the followers get as {@link Followed#leader}
   */
  <V> @Nullable CompletableFuture<Followed<V>> leadOrFollow(Miss<V> miss, Object caller);

  /** Runs part of the load, so that a load which that code asks for can detect a deadlock. */
  <R extends @Nullable Object> R run(Callable<R> code) throws Exception;

  /**
   * Runs all of a blocking load. Its followers are released afterwards, even if the stack
   * overflows.
   */
  <R extends @Nullable Object> R runToEnd(Callable<R> code) throws Exception;

  /**
   * Names the future that the load waits for, or null for none. If that completes and the load does
   * not go on within a second, its followers are released.
   */
  void watch(@Nullable Future<?> source);

  /** Returns threads on which an asynchronous follower can go on, with nobody's thread-locals. */
  Executor helpers();

  /** Says that the load has ended. */
  void end();
}
