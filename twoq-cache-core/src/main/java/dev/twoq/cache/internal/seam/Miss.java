package dev.twoq.cache.internal.seam;

import org.jspecify.annotations.Nullable;

/**
 * A miss that can be completed later, on any thread. A write, removal or clear of its key in
 * between cancels it; writes of other keys do not. Of several misses on one key each stores its
 * result, unless one that was opened later already has.
 *
 * <p>It ends once, and later attempts store nothing. One that is dropped without being ended leaves
 * nothing behind after the next garbage collection.
 */
public interface Miss<V> extends Terms {
  /**
   * Stores the result unless the miss was cancelled, and tells whether it still stood. A result
   * that the cache does not keep takes the key's old value with it.
   */
  boolean complete(@Nullable V value);

  /**
   * Like {@link #complete}, for a value that the caller has written to the source: it cancels the
   * key's other misses. If this one was cancelled, nobody can tell which value is the newer, and
   * the key is removed.
   */
  boolean completeAsWrite(@Nullable V value);

  /** Ends the miss and changes nothing. */
  void abandon();
}
