package dev.twoq.cache.internal.map;

import static dev.twoq.cache.internal.map.MapWrites.ALWAYS;
import static dev.twoq.cache.internal.map.MapWrites.IF_ABSENT;
import static dev.twoq.cache.internal.map.MapWrites.IF_PRESENT;
import static java.util.Objects.requireNonNull;

import dev.twoq.cache.internal.store.Reads;
import dev.twoq.cache.internal.store.Scans;
import dev.twoq.cache.internal.store.Store;
import dev.twoq.cache.internal.store.WritePreparer;
import java.util.AbstractMap;
import java.util.Collection;
import java.util.Set;
import java.util.concurrent.ConcurrentMap;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** What {@link dev.twoq.cache.TwoQCache#asMap} returns. That method's Javadoc has the contract. */
public final class MapView<K, V> extends AbstractMap<K, V> implements ConcurrentMap<K, V> {
  private final Reads reads;
  private final Scans scans;
  private final MapWrites<K, V> writes;
  private final MapCollections<K, V> collections;

  public MapView(Store store, Reads reads, WritePreparer<K, V> preparer, LongSupplier ticker) {
    this.reads = reads;
    scans = new Scans(store);
    writes = new MapWrites<>(store, preparer, ticker);
    collections = new MapCollections<>(this, reads, scans);
  }

  @Override
  public int size() {
    return (int) Math.min(Integer.MAX_VALUE, scans.countNonNull());
  }

  @Override
  public boolean containsKey(Object key) {
    return collections.peek(key) != null;
  }

  @Override
  public @Nullable V get(Object key) {
    return use(key, false);
  }

  @SuppressWarnings("unchecked")
  private @Nullable V use(Object key, boolean counted) {
    return (V) reads.useNonNull(key, Store.hash(key), counted);
  }

  @Override
  public @Nullable V put(K key, V value) {
    return writes.setIf(key, ALWAYS, requireNonNull(value, "value"));
  }

  @Override
  public @Nullable V putIfAbsent(K key, V value) {
    requireNonNull(value, "value");
    V present = use(key, false);
    return present != null ? present : writes.setIf(key, IF_ABSENT, value);
  }

  @Override
  public @Nullable V replace(K key, V value) {
    return writes.setIf(key, IF_PRESENT, requireNonNull(value, "value"));
  }

  @Override
  public boolean replace(K key, V oldValue, V newValue) {
    requireNonNull(oldValue, "oldValue");
    return writes.setIf(key, oldValue, requireNonNull(newValue, "newValue")) != null;
  }

  @Override
  @SuppressWarnings("unchecked")
  public @Nullable V remove(Object key) {
    return writes.setIf((K) key, ALWAYS, null);
  }

  @Override
  @SuppressWarnings("unchecked")
  public boolean remove(Object key, @Nullable Object value) {
    requireNonNull(key, "key");
    return value != null && writes.setIf((K) key, value, null) != null;
  }

  @Override
  public void clear() {
    scans.clear();
  }

  @Override
  public @Nullable V computeIfAbsent(K key, Function<? super K, ? extends @Nullable V> function) {
    requireNonNull(function, "function");
    V present = use(key, true);
    return present != null ? present : writes.computeIfAbsent(key, function);
  }

  @Override
  public @Nullable V computeIfPresent(
      K key, BiFunction<? super K, ? super V, ? extends @Nullable V> function) {
    return writes.computeIf(key, IF_PRESENT, requireNonNull(function, "function"));
  }

  @Override
  public @Nullable V compute(
      K key, BiFunction<? super K, ? super @Nullable V, ? extends @Nullable V> function) {
    return writes.computeIf(key, ALWAYS, requireNonNull(function, "function"));
  }

  @Override
  public @Nullable V merge(
      K key, V value, BiFunction<? super V, ? super V, ? extends @Nullable V> function) {
    return writes.merge(key, requireNonNull(value, "value"), requireNonNull(function, "function"));
  }

  /** The inherited method may run the function several times for one key. */
  @Override
  public void replaceAll(BiFunction<? super K, ? super V, ? extends V> function) {
    requireNonNull(function, "function");
    BiFunction<K, V, V> neverNull =
        (key, value) -> requireNonNull(function.apply(key, value), "The function returned null");
    for (K key : keySet()) {
      computeIfPresent(key, neverNull);
    }
  }

  @Override
  public Set<K> keySet() {
    return collections.keySet();
  }

  @Override
  public Collection<V> values() {
    return collections.values();
  }

  @Override
  public Set<Entry<K, V>> entrySet() {
    return collections.entrySet();
  }
}
