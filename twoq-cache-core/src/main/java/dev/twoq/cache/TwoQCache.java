package dev.twoq.cache;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentMap;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;

/**
 * A bounded, thread-safe cache.
 *
 * <pre>{@code
 * TwoQCache<Long, Product> cache =
 *     TwoQCache.<Long, Product>builder().size(10_000).ttl(Duration.ofMinutes(10)).build();
 *
 * Product product = cache.get(7L, repository::find); // loads it on a miss
 * cache.remove(7L); // after it has changed
 * }</pre>
 *
 * <p>Keys must not be null. Null values are cached unless the builder forbids them; {@link #lookup}
 * tells a cached null from a miss. An expired entry is absent for every method.
 *
 * <p>Only this library implements this interface, and later releases may add methods to it.
 *
 * @param <K> the type of keys
 * @param <V> the type of values
 */
public interface TwoQCache<K, V> {

  /** Starts a cache of 10,000 entries under {@link EvictionPolicy#TWO_Q}. */
  static <K, V> TwoQCacheBuilder<K, V> builder() {
    return new TwoQCacheBuilder<>();
  }

  /**
   * Returns the cached value, or null on a miss. A hit counts as a use of the entry.
   *
   * <p>When the entry is due for {@linkplain TwoQCacheBuilder#refreshAfter refresh}, one caller
   * gets a miss and is expected to {@link #put} a new value.
   */
  @Nullable V get(K key);

  /**
   * Returns the cached value, loading it on a miss.
   *
   * <p>The loader runs on the calling thread, outside every lock, and may use any cache. Concurrent
   * callers of one key share one load and its result or failure. If waiting would be a deadlock,
   * the caller runs its own loader, and that result is not cached. If the key is put, removed or
   * cleared during a load, the caller gets the result but the cache does not store it.
   *
   * @throws LoadException if the loader threw an exception, or this thread was interrupted while it
   *     waited. An {@link Error} is rethrown as it is.
   */
  @Nullable V get(K key, Loader<? super K, ? extends V> loader);

  /** Like {@link #get(Object)}, but only a miss gives null: a cached null comes wrapped. */
  @Nullable Cached<V> lookup(K key);

  /**
   * Like {@link #get(Object, Loader)}, without blocking. Each caller gets a future of its own, so
   * cancelling it affects neither the load nor other callers.
   *
   * <p>A future must not ask for its own key in a later stage. It would wait for itself until the
   * {@linkplain TwoQCacheBuilder#loadTimeout load timeout}. Continuations run on the thread that
   * ends the load, one after another, and should not block.
   */
  CompletableFuture<V> getAsync(
      K key, Loader<? super K, ? extends CompletionStage<? extends V>> loader);

  /**
   * Returns the values of several keys in the order given, with one call of the loader for the
   * missing ones. Keys that another caller is loading are waited for. A key that the loader leaves
   * out is neither cached nor returned, and keys that it adds are ignored.
   *
   * @throws LoadException as {@link #get(Object, Loader)} does
   */
  Map<K, V> getAll(
      Iterable<? extends K> keys, Loader<? super Set<K>, ? extends Map<K, ? extends V>> loader);

  /** Returns the cached value or null, without counting a use, a hit or a miss. */
  @Nullable V peek(K key);

  /** Tells whether the key is cached, without counting a use, a hit or a miss. */
  boolean contains(K key);

  /** Caches a value. Replacing one counts as a use of the entry. */
  void put(K key, @Nullable V value);

  /**
   * Caches a value unless the key has one. Returns the value that was there, or null if none was.
   */
  @Nullable Cached<V> putIfAbsent(K key, @Nullable V value);

  /** Drops the key's entry and any load of it in flight, and returns whether there was either. */
  boolean remove(K key);

  /**
   * Removes the entries that match and returns their number. The predicate runs outside every lock
   * and may be given a cached null. Loads that are under way have no value to test yet, so their
   * results are not stored.
   */
  long removeIf(BiPredicate<? super K, ? super @Nullable V> predicate);

  /**
   * Drops all entries, ghosts and loads in flight, and returns the number of entries dropped. The
   * statistics keep counting.
   */
  long clear();

  /** Returns the number of entries, counting those kept only for {@code staleIfError}. */
  long size();

  /** Returns the bound: a number of entries, a weight, or the bytes that it may take now. */
  long capacity();

  /**
   * Returns a copy of the keys. Under 2Q, the frequent queue comes before the recent one, and each
   * is listed oldest first. Entries that other threads use meanwhile may be out of order.
   */
  List<K> keys();

  /** Returns a copy of the values, in the order of {@link #keys}. */
  List<@Nullable V> values();

  /**
   * Returns a live view of this cache as a map.
   *
   * <pre>{@code
   * cache.asMap().merge(page, 1L, Long::sum);
   * }</pre>
   *
   * <p><b>Functions.</b> {@code compute}, {@code computeIfAbsent}, {@code computeIfPresent} and
   * {@code merge} run their function at most once, on the calling thread. The map's other writes of
   * that key wait for it. Reads and other keys do not. A function may use any cache, but a write
   * through a map throws {@link IllegalStateException} if it would wait for itself: that is a write
   * of the function's own key, or one that closes a cycle of functions and loaders.
   *
   * <p><b>Changes during a function.</b> This cache's own methods, the map's {@code clear} and
   * eviction do not wait for a function. If one of them replaces or removes the key's entry
   * meanwhile, the caller gets the function's result but the cache does not store it. A write
   * through the map cancels the key's loads, and no load is stored while a function runs.
   *
   * <p><b>Nulls.</b> The map takes no null keys or values. A key with a cached null is absent from
   * it, and a write replaces that null.
   *
   * <p><b>Statistics.</b> Only {@code computeIfAbsent} counts a hit or a miss, and its function
   * counts as a load. {@code get} counts as a use of the entry; {@code containsKey} and iteration
   * do not. The map never asks a caller to refresh a value.
   *
   * <p><b>Iterators</b> copy the keys when they are made, and read each value when they reach it.
   * They support {@code remove} and {@code setValue}, and never throw {@code
   * ConcurrentModificationException}.
   */
  ConcurrentMap<K, V> asMap();

  /**
   * Changes the bound and returns the number of entries evicted to fit it.
   *
   * @throws InvalidSettingException if the capacity is out of range, or the cache shares a {@link
   *     MemoryBudget}; nothing changes
   */
  long resize(long capacity);

  /**
   * Changes size, ratios and policy in one step, keeping the hottest entries that fit. Returns the
   * number of entries evicted.
   *
   * @throws InvalidSettingException if any part is not allowed; nothing changes
   */
  long retune(Tuning tuning);

  /** Returns the counters. This takes no lock; promotions may trail the latest few hits. */
  CacheStats stats();

  /** Returns the settings, queue occupancy and counters as they are now. */
  CacheSnapshot snapshot();

  /**
   * Returns the hit ratios that other sizes, ratios and policies would have had on recent traffic,
   * if the cache was built with an {@linkplain TwoQCacheBuilder#advisor advisor}.
   */
  Optional<Advice> advice();
}
