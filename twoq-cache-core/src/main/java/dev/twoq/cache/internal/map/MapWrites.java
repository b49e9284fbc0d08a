package dev.twoq.cache.internal.map;

import dev.twoq.cache.Loader;
import dev.twoq.cache.internal.loading.KeyLocks;
import dev.twoq.cache.internal.store.ConditionalWrites;
import dev.twoq.cache.internal.store.ConditionalWrites.Seen;
import dev.twoq.cache.internal.store.Counters;
import dev.twoq.cache.internal.store.Removals;
import dev.twoq.cache.internal.store.Store;
import dev.twoq.cache.internal.store.Write;
import dev.twoq.cache.internal.store.WritePreparer;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The map's writes. Each holds its key's lock while it reads the key, decides and commits, so they
 * never overtake each other.
 *
 * <p>The cache's own writes and evictions do not take that lock, and can make a commit fail. A
 * write that has run no function then starts again. One that has run a function must not run it
 * twice, so its result is dropped, as if it had been stored just before the other change.
 */
final class MapWrites<K, V> {
  /** A condition that every key meets. */
  static final Object ALWAYS = new Object();

  /** A condition that a key meets if it has a value. */
  static final Object IF_PRESENT = new Object();

  /** A condition that a key meets if it has no value. */
  static final Object IF_ABSENT = new Object();

  private final KeyLocks locks = new KeyLocks();
  private final ConditionalWrites writes;
  private final WritePreparer<K, V> preparer;
  private final Counters counters;
  private final LongSupplier ticker;

  MapWrites(Store store, WritePreparer<K, V> preparer, LongSupplier ticker) {
    this.preparer = preparer;
    this.ticker = ticker;
    writes = new ConditionalWrites(store);
    counters = store.counters();
  }

  /**
   * Stores a value, or removes the entry for null, if the key meets a condition.
   *
   * @param condition one of the constants, or else the value that the key must have
   * @return the value that the key had; but null if that is not the one that it must have
   */
  @Nullable V setIf(K key, Object condition, @Nullable V value) {
    int hash = Store.hash(key);
    return withKeyLock(
        key,
        hash,
        removals -> {
          Write write = prepare(key, value);
          while (true) {
            Seen seen = writes.read(key, hash);
            V old = valueOf(seen);
            if (!meets(condition, old)) {
              // A load in flight may have read what the caller meant to replace.
              writes.abandon(seen, removals);
              return condition == IF_ABSENT ? old : null;
            }
            if (writes.commit(seen, write, removals)) {
              return old;
            }
          }
        });
  }

  private static boolean meets(Object condition, @Nullable Object value) {
    if (value == null) {
      return condition == ALWAYS || condition == IF_ABSENT;
    }
    return condition == ALWAYS || condition == IF_PRESENT || condition.equals(value);
  }

  @Nullable V computeIfAbsent(K key, Function<? super K, ? extends @Nullable V> function) {
    int hash = Store.hash(key);
    return withKeyLock(
        key,
        hash,
        removals -> {
          Seen seen = writes.readAndClaim(key, hash, removals);
          if (seen.value() != null) {
            writes.abandon(seen, removals);
            return valueOf(seen);
          }
          V result = applyAndCommit(key, seen, (k, absent) -> load(k, function), removals);
          V winner = cast(seen.winner());
          return winner == null ? result : winner;
        });
  }

  private @Nullable V load(K key, Function<? super K, ? extends @Nullable V> function) {
    long start = ticker.getAsLong();
    boolean success = false;
    try {
      V value = function.apply(key);
      success = true;
      return value;
    } finally {
      counters.loaded(success, ticker.getAsLong() - start);
    }
  }

  /** Takes {@link #ALWAYS} or {@link #IF_PRESENT}. */
  @Nullable V computeIf(
      K key, Object condition, BiFunction<? super K, ? super V, ? extends @Nullable V> function) {
    int hash = Store.hash(key);
    return withKeyLock(
        key,
        hash,
        removals -> {
          Seen seen = writes.readAndClaim(key, hash, removals);
          if (!meets(condition, seen.value())) {
            writes.abandon(seen, removals);
            return null;
          }
          return applyAndCommit(key, seen, function, removals);
        });
  }

  @Nullable V merge(
      K key, V value, BiFunction<? super V, ? super V, ? extends @Nullable V> function) {
    int hash = Store.hash(key);
    return withKeyLock(
        key,
        hash,
        removals -> {
          while (true) {
            Seen seen = writes.read(key, hash);
            if (seen.value() == null) {
              if (writes.commit(seen, prepare(key, value), removals)) {
                return value;
              }
            } else {
              seen = writes.readAndClaim(key, hash, removals);
              if (seen.value() != null) {
                return applyAndCommit(key, seen, (k, old) -> function.apply(old, value), removals);
              }
              writes.abandon(seen, removals);
            }
          }
        });
  }

  /** Returns the function's result, whether or not it is stored. */
  private @Nullable V applyAndCommit(
      K key,
      Seen claimed,
      BiFunction<? super K, ? super V, ? extends @Nullable V> function,
      Removals removals) {
    try {
      V result = function.apply(key, valueOf(claimed));
      writes.commit(claimed, prepare(key, result), removals);
      return result;
    } catch (Throwable failure) {
      writes.abandon(claimed, removals);
      throw failure;
    }
  }

  /** The listener hears once the key is unlocked, so it may write that key. */
  private @Nullable V withKeyLock(K key, int hash, Loader<Removals, V> work) {
    Removals removals = writes.newRemovals();
    try {
      return locks.withLock(key, hash, work, removals);
    } finally {
      removals.report();
    }
  }

  /** Returns null for a removal, and for any write while the cache is switched off. */
  private @Nullable Write prepare(K key, @Nullable V value) {
    return value == null ? null : preparer.prepareResult(key, value, null, null);
  }

  private @Nullable V valueOf(Seen seen) {
    return cast(seen.value());
  }

  @SuppressWarnings("unchecked")
  private @Nullable V cast(@Nullable Object value) {
    return (V) value;
  }
}
