package dev.twoq.jcache.internal;

import static java.util.Objects.requireNonNull;

import dev.twoq.jcache.internal.store.Slot;
import dev.twoq.jcache.internal.support.Warnings;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import javax.cache.Cache;
import javax.cache.configuration.Configuration;
import javax.cache.integration.CacheLoaderException;
import javax.cache.integration.CompletionListener;
import javax.cache.processor.EntryProcessor;
import javax.cache.processor.EntryProcessorException;
import javax.cache.processor.EntryProcessorResult;
import org.jspecify.annotations.Nullable;

/**
 * JCache's operations on entries. {@link dev.twoq.jcache.internal.store.Store} explains what makes
 * them atomic.
 */
public final class JCache<K, V> extends AbstractJCache<K, V> {
  JCache(String name, Configuration<K, V> configuration, Owner owner) {
    super(name, configuration, owner);
  }

  @Override
  public @Nullable V get(K key) {
    check(key);
    return reads.get(key);
  }

  @Override
  public Map<K, V> getAll(Set<? extends K> keys) {
    checkAll(keys);
    return reads.getAll(keys);
  }

  @Override
  public boolean containsKey(K key) {
    check(key);
    return store.contains(key);
  }

  @Override
  public void loadAll(
      Set<? extends K> keys, boolean replaceExisting, @Nullable CompletionListener listener) {
    checkAll(keys);
    if (reads.hasLoader()) {
      List<K> copies = keys.stream().<K>map(copier::copyKey).toList();
      background.load(() -> loadAndReport(copies, replaceExisting, listener));
    } else if (listener != null) {
      listener.onCompletion();
    }
  }

  private void loadAndReport(
      List<K> keys, boolean replaceExisting, @Nullable CompletionListener listener) {
    try {
      checkOpen();
      reads.loadAll(keys, replaceExisting);
    } catch (Throwable failure) {
      if (listener == null) {
        Warnings.log("loadAll failed for cache '" + getName() + "'", failure);
      } else {
        listener.onException(
            failure instanceof Exception exception ? exception : new CacheLoaderException(failure));
      }
      return;
    }
    if (listener != null) {
      listener.onCompletion();
    }
  }

  @Override
  public void put(K key, V value) {
    putIf(key, value, slot -> true);
  }

  @Override
  public boolean putIfAbsent(K key, V value) {
    return putIf(key, value, slot -> !slot.lookUp());
  }

  @Override
  public boolean replace(K key, V value) {
    return putIf(key, value, Slot::lookUp);
  }

  @Override
  public boolean replace(K key, V oldValue, V newValue) {
    check(key, oldValue);
    return putIf(key, newValue, slot -> holds(slot, oldValue));
  }

  private boolean putIf(K key, V value, Predicate<Slot<K, V>> condition) {
    check(key, value);
    return timedPut(
        key,
        slot -> {
          boolean met = condition.test(slot);
          if (met) {
            writes.put(slot, value);
          }
          return met;
        });
  }

  @Override
  public @Nullable V getAndPut(K key, V value) {
    check(key, value);
    return this.<@Nullable V>timedPut(
        key,
        slot -> {
          V old = lookUp(slot);
          writes.put(slot, value);
          return old;
        });
  }

  @Override
  public @Nullable V getAndReplace(K key, V value) {
    check(key, value);
    return this.<@Nullable V>timedPut(
        key,
        slot -> {
          V old = lookUp(slot);
          if (old != null) {
            writes.put(slot, value);
          }
          return old;
        });
  }

  @Override
  public void putAll(Map<? extends K, ? extends V> map) {
    checkOpen();
    Map<K, V> values = new LinkedHashMap<>(requireNonNull(map, "map"));
    values.forEach(this::check);
    long start = statistics.start();
    store.withKeys(values.keySet(), slots -> writes.putAll(slots, values));
    statistics.addPutTime(start);
  }

  @Override
  public boolean remove(K key) {
    check(key);
    return timedRemove(key, writes::remove);
  }

  @Override
  public boolean remove(K key, V oldValue) {
    check(key, oldValue);
    return timedRemove(key, slot -> holds(slot, oldValue) && writes.remove(slot));
  }

  @Override
  public @Nullable V getAndRemove(K key) {
    check(key);
    return this.<@Nullable V>timedRemove(
        key,
        slot -> {
          V old = lookUp(slot);
          writes.remove(slot);
          return old;
        });
  }

  @Override
  public void removeAll(Set<? extends K> keys) {
    checkAll(keys);
    long start = statistics.start();
    store.withKeys(keys, writes::removeAll);
    statistics.addRemoveTime(start);
  }

  /** Spring clears a cache with this method, so it must also catch the loads under way. */
  @Override
  public void removeAll() {
    checkOpen();
    long start = statistics.start();
    store.withKeys(
        store.presentAndPendingKeys(),
        slots -> writes.removeAll(slots.stream().filter(Slot::exists).toList()));
    statistics.addRemoveTime(start);
  }

  @Override
  public void clear() {
    checkOpen();
    store.clear();
  }

  @Override
  public <T> @Nullable T invoke(K key, EntryProcessor<K, V, T> processor, Object... arguments) {
    check(key);
    requireNonNull(processor, "processor");
    return store.<@Nullable T>withKey(
        key,
        slot -> {
          Invocation<K, V, T> invocation = new Invocation<>(slot, settings, reads, writes);
          store.asLoad(List.of(slot), () -> invocation.run(processor, arguments));
          return invocation.result();
        });
  }

  @Override
  public <T> Map<K, EntryProcessorResult<T>> invokeAll(
      Set<? extends K> keys, EntryProcessor<K, V, T> processor, Object... arguments) {
    checkAll(keys);
    requireNonNull(processor, "processor");
    Map<K, EntryProcessorResult<T>> results = new LinkedHashMap<>();
    for (K key : keys) {
      try {
        T result = invoke(key, processor, arguments);
        if (result != null) {
          results.put(key, () -> result);
        }
      } catch (RuntimeException failure) {
        EntryProcessorException wrapped = Invocation.wrap(failure);
        results.put(
            key,
            () -> {
              throw wrapped;
            });
      }
    }
    return results;
  }

  @Override
  public Iterator<Cache.Entry<K, V>> iterator() {
    checkOpen();
    return new EntryIterator<>(store.keys().iterator(), this::visit, this::remove);
  }

  /** JCache counts an iterator's entries as hits. The core does not, so a scan promotes nothing. */
  private Cache.@Nullable Entry<K, V> visit(K storedKey) {
    V value = store.getUncounted(storedKey);
    if (value == null) {
      return null;
    }
    statistics.countGet(true);
    return new KeyValue<>(copier.copyKey(storedKey), value);
  }

  private @Nullable V lookUp(Slot<K, V> slot) {
    return slot.lookUp() ? slot.value() : null;
  }

  /** Compares the entry's value. If it differs, the entry has only been read. */
  private boolean holds(Slot<K, V> slot, V expected) {
    boolean equal = expected.equals(lookUp(slot));
    if (!equal) {
      slot.noteAccess();
    }
    return equal;
  }

  private <R extends @Nullable Object> R timedPut(K key, Function<Slot<K, V>, R> operation) {
    long start = statistics.start();
    R result = store.withKey(key, operation);
    statistics.addPutTime(start);
    return result;
  }

  private <R extends @Nullable Object> R timedRemove(K key, Function<Slot<K, V>, R> operation) {
    long start = statistics.start();
    R result = store.withKey(key, operation);
    statistics.addRemoveTime(start);
    return result;
  }

  private void check(K key) {
    checkOpen();
    settings.checkKey(key);
  }

  private void check(K key, V value) {
    check(key);
    settings.checkValue(value);
  }

  private void checkAll(Set<? extends K> keys) {
    checkOpen();
    settings.checkKeys(keys);
  }
}
