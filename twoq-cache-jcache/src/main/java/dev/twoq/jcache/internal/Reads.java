package dev.twoq.jcache.internal;

import static java.util.Objects.requireNonNull;

import dev.twoq.jcache.internal.management.Statistics;
import dev.twoq.jcache.internal.store.Slot;
import dev.twoq.jcache.internal.store.Slot.Prepared;
import dev.twoq.jcache.internal.store.Store;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import javax.cache.integration.CacheLoader;
import javax.cache.integration.CacheLoaderException;
import org.jspecify.annotations.Nullable;

/** Gets and loads. A load holds its key's lock, so callers that miss together load only once. */
final class Reads<K, V> {
  private final Store<K, V> store;
  private final Settings<K, V> settings;
  private final Statistics statistics;
  private final @Nullable CacheLoader<K, V> loader;
  private final boolean readThrough;

  Reads(
      Store<K, V> store,
      Settings<K, V> settings,
      Statistics statistics,
      @Nullable CacheLoader<K, V> loader) {
    this.store = store;
    this.settings = settings;
    this.statistics = statistics;
    this.loader = loader;
    readThrough = loader != null && settings.copy().isReadThrough();
  }

  boolean hasLoader() {
    return loader != null;
  }

  @Nullable V get(K key) {
    V cached = getCached(key);
    if (cached != null || !readThrough) {
      return cached;
    }
    Map<K, V> found = new HashMap<>();
    store.withKeys(List.of(key), slots -> readOrLoad(slots, keys -> loadOne(key), found));
    return found.get(key);
  }

  Map<K, V> getAll(Set<? extends K> keys) {
    Map<K, V> found = new LinkedHashMap<>();
    List<K> missing = new ArrayList<>();
    for (K key : keys) {
      V cached = getCached(key);
      if (cached != null) {
        found.put(key, cached);
      } else if (readThrough) {
        missing.add(key);
      }
    }
    store.withKeys(missing, slots -> readOrLoad(slots, this::loadMany, found));
    return found;
  }

  void loadAll(Collection<K> keys, boolean replaceExisting) {
    store.withKeys(
        keys,
        slots ->
            load(
                slots.stream().filter(slot -> replaceExisting || !slot.exists()).toList(),
                this::loadMany,
                new HashMap<>()));
  }

  /** Returns the loader's value without caching it, or null unless the cache reads through. */
  @Nullable V readThrough(K key) {
    return readThrough ? loadOne(key).get(key) : null;
  }

  private @Nullable V getCached(K key) {
    long start = statistics.start();
    // The core counts a miss when it loads, and must not count one here too.
    V value = readThrough && !store.contains(key) ? null : store.get(key);
    statistics.countGet(value != null);
    statistics.addGetTime(start);
    return value;
  }

  private void readOrLoad(
      List<Slot<K, V>> slots, Function<Set<K>, Map<K, V>> source, Map<K, V> found) {
    List<Slot<K, V>> empty = new ArrayList<>();
    for (Slot<K, V> slot : slots) {
      V value = slot.value();
      if (value == null) {
        empty.add(slot);
      } else {
        // Another caller stored it while this one waited for the key.
        slot.countUse();
        slot.noteAccess();
        found.put(slot.key(), value);
      }
    }
    load(empty, source, found);
  }

  private void load(List<Slot<K, V>> slots, Function<Set<K>, Map<K, V>> source, Map<K, V> found) {
    if (slots.isEmpty()) {
      return;
    }
    store.asLoad(
        slots,
        () -> {
          Set<K> keys = new LinkedHashSet<>();
          slots.forEach(slot -> keys.add(slot.key()));
          Map<K, V> loaded = source.apply(keys);
          // One bad value fails the whole load, so all are checked before any is stored.
          Map<Slot<K, V>, Prepared> prepared = new LinkedHashMap<>();
          for (Slot<K, V> slot : slots) {
            V value = loaded.get(slot.key());
            if (value != null) {
              settings.checkValue(value);
              prepared.put(slot, slot.prepare(value));
              found.put(slot.key(), value);
            }
          }
          prepared.forEach(Slot::store);
        });
  }

  private Map<K, V> loadOne(K key) {
    return callLoader(
        loader -> {
          V value = loader.load(key);
          return value == null ? Map.of() : Map.of(key, value);
        });
  }

  private Map<K, V> loadMany(Set<K> keys) {
    return callLoader(loader -> loader.loadAll(keys));
  }

  private Map<K, V> callLoader(Function<CacheLoader<K, V>, Map<K, V>> call) {
    try {
      Map<K, V> loaded = call.apply(requireNonNull(loader));
      return loaded == null ? Map.of() : loaded;
    } catch (CacheLoaderException failure) {
      throw failure;
    } catch (Exception failure) {
      throw new CacheLoaderException(failure);
    }
  }
}
