package dev.twoq.cache.internal.seam;

import dev.twoq.cache.Cached;
import java.util.concurrent.CompletableFuture;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * A miss that can be completed later, on any thread. A write, removal or clear of its key in
 * between cancels it; writes of other keys do not. Of several misses on one key each stores its
 * result, unless one that was opened later already has.
 *
 * <p>It ends once, and later attempts store nothing. One that is dropped without being ended leaves
 * nothing behind after the next garbage collection, unless it leads.
 */
public interface Miss<V> {
  /**
   * Makes the result expire no later than a copy of it elsewhere. A cache that reads no clock
   * cannot see to that, and so does not keep such a result.
   *
   * @param remaining gives the nanoseconds that the other copy has left; {@code Long.MAX_VALUE} if
   *     it does not expire
   */
  void expireWithin(LongSupplier remaining);

  // Ending it.

  /**
   * Stores the result unless the miss was cancelled, and tells whether it still stood. A result
   * that the cache does not keep takes the key's old value with it. Waiters get the result.
   */
  default boolean complete(@Nullable V value) {
    return complete(value, null);
  }

  /**
   * The same with tags. If they are outdated, the key's old value goes and the waiters start again.
   */
  boolean complete(@Nullable V value, @Nullable Tags tags);

  /**
   * Like {@link #complete}, for a value that the caller has written to the source: it cancels the
   * key's other misses. If this one was cancelled, nobody can tell which value is the newer, and
   * the key is removed.
   */
  boolean completeAsWrite(@Nullable V value, @Nullable Tags tags);

  /**
   * Like {@link #complete}, for a result that must be neither cached nor shared. The key's old
   * value goes, and each waiter loads for itself.
   */
  boolean reject();

  /**
   * Like {@link #reject}, for a key that the source does not have. A {@link JointLoad} that follows
   * takes its word.
   */
  boolean rejectAsNotInSource();

  /** Ends the miss and changes nothing. */
  void abandon();

  // For a miss that leads in a JointLoad.

  /**
   * Returns a future that gets the stale value, if one is kept when the load that this miss leads
   * times out. Otherwise it never completes.
   */
  CompletableFuture<Cached<V>> staleOnTimeout();

  /** Has the waiters start again. The miss can still be completed. */
  void stepDown();

  // The load itself, for the statistics and for stale values.

  /**
   * Starts the load's clock, unless that is running, as it is for a miss that leads.
   *
   * @param keys how many are loaded together, each of which counts with its part of the time
   * @param first the first of those, which is started and ended first and lends them its times
   */
  void start(int keys, Miss<?> first);

  /** Counts the load that was started as a success. */
  void loaded();

  /** Counts the load that was started as a failure, which the waiters share. */
  void failed(Throwable failure);

  /** Returns the old value that may stand in for this failure, if there is one, and counts it. */
  @Nullable Cached<V> fallback(Throwable failure);
}
