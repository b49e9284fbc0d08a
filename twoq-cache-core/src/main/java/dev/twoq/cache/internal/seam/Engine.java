package dev.twoq.cache.internal.seam;

import dev.twoq.cache.Loader;
import dev.twoq.cache.TwoQCache;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What an integration needs of a cache, beyond {@link TwoQCache}. */
public interface Engine<K, V> {

  @SuppressWarnings("unchecked")
  static <K, V> Engine<K, V> of(TwoQCache<K, V> cache) {
    return (Engine<K, V>) cache;
  }

  /**
   * Opens a miss that nobody else waits for. Open it before reading the source. It looks nothing up
   * and counts nothing.
   */
  Miss<V> openMiss(K key);

  /** Like {@link TwoQCache#get(Object, Loader)}, for a loader that sets its result's terms. */
  @Nullable V load(K key, Loader<Terms, ? extends V> loader);

  /** Like {@link TwoQCache#getAsync}, for a loader that sets its result's terms. */
  CompletableFuture<V> loadAsync(
      K key, Loader<Terms, ? extends CompletionStage<? extends V>> loader);

  /** Tells whether the cache takes this value, as it does all but perhaps null. */
  boolean accepts(@Nullable V value);

  /** Returns the nanoseconds that the value would live, or {@code Long.MAX_VALUE} for no limit. */
  long lifetime(K key, @Nullable V value);

  /**
   * Tells the cache how to take apart composite keys that are neither lists nor records, so that it
   * can order those that collide. Call it before the cache is used.
   *
   * @param parts gives what decides a key's equality, or null for a key that it does not know
   */
  void splitKeysWith(Function<Object, @Nullable List<?>> parts);
}
