package dev.twoq.jcache.internal.store;

import dev.twoq.cache.CacheSnapshot;
import dev.twoq.cache.TwoQCache;
import dev.twoq.cache.TwoQCacheBuilder;
import dev.twoq.jcache.internal.event.Change;
import dev.twoq.jcache.internal.event.Listeners;
import dev.twoq.jcache.internal.management.Statistics;
import dev.twoq.jcache.internal.store.KeyLocks.KeyLock;
import dev.twoq.jcache.internal.support.Copier;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One cache's contents, and the design of its concurrency.
 *
 * <ul>
 *   <li>A read goes straight to the core, and never waits for a key.
 *   <li>Any other operation locks its key and gets a {@link Slot}. Loaders, writers, processors and
 *       synchronous listeners run under that lock, and under no other.
 *   <li>A bulk operation never waits for one key while it holds another. So it needs no order of
 *       keys to be free of deadlocks.
 *   <li>A clear takes no lock. Operations that are under way store nothing afterwards.
 * </ul>
 */
public final class Store<K, V> {
  private final Entries entries;

  /** Takes a factory that builds the core cache, with the settings that the store hands it. */
  public Store(
      Function<Consumer<TwoQCacheBuilder<Object, Object>>, TwoQCache<Object, Object>> coreFactory,
      Lifetimes lifetimes,
      Copier copier,
      Listeners<K, V> listeners,
      Statistics statistics) {
    entries = new Entries(coreFactory, lifetimes, copier, listeners, statistics);
  }

  /** Reads a value. The core counts a hit or a miss. */
  public @Nullable V get(K key) {
    return read(key, entries.lookUp(key));
  }

  /** Reads a value. The core counts nothing, but for the expiry policy this is an access. */
  public @Nullable V getUncounted(K key) {
    return read(key, entries.peek(key));
  }

  private @Nullable V read(K key, @Nullable StoredEntry entry) {
    if (entry == null) {
      return null;
    }
    entries.noteAccess(key, entry);
    return entries.copier.<V>fromStored(entry.value);
  }

  public boolean contains(K key) {
    return entries.peek(key) != null;
  }

  /** Returns the stored keys. They must be copied before the application sees them. */
  @SuppressWarnings("unchecked")
  public List<K> keys() {
    return (List<K>) entries.core.keys();
  }

  /** Like {@link #keys}, with those that an operation under way may be about to store. */
  @SuppressWarnings("unchecked")
  public Set<K> presentAndPendingKeys() {
    // In this order, a key whose operation ends meanwhile is in at least one of the lists.
    Set<K> keys = new LinkedHashSet<>((List<K>) entries.locks.keysInUse());
    keys.addAll(keys());
    return keys;
  }

  public void clear() {
    entries.clear();
  }

  public CacheSnapshot snapshot() {
    return entries.core.snapshot();
  }

  /** Runs an operation with the key locked, and then tells the listeners what it changed. */
  public <R extends @Nullable Object> R withKey(K key, Function<Slot<K, V>, R> operation) {
    List<Change> changes = new ArrayList<>();
    KeyLock lock = entries.locks.lock(key);
    try {
      R result = operation.apply(new Slot<>(entries, key, changes));
      entries.listeners.publish(changes);
      return result;
    } finally {
      lock.unlock();
    }
  }

  /**
   * Like {@link #withKey} for several keys. The operation runs once for the keys that are free, and
   * again for those that other threads were using.
   */
  public void withKeys(Collection<? extends K> keys, Consumer<List<Slot<K, V>>> operation) {
    List<K> left = new ArrayList<>(keys);
    for (boolean mayWait = false; !left.isEmpty(); mayWait = true) {
      List<K> busy = new ArrayList<>();
      List<KeyLock> held = new ArrayList<>(left.size());
      List<Slot<K, V>> slots = new ArrayList<>();
      List<Change> changes = new ArrayList<>();
      try {
        for (K key : left) {
          KeyLock lock =
              mayWait && held.isEmpty() ? entries.locks.lock(key) : entries.locks.tryLock(key);
          if (lock == null) {
            busy.add(key);
          } else {
            held.add(lock);
            slots.add(new Slot<>(entries, key, changes));
          }
        }
        if (!slots.isEmpty()) {
          runAndPublish(() -> operation.accept(slots), changes);
        }
      } finally {
        held.forEach(KeyLock::unlock);
      }
      left = busy;
    }
  }

  /** A writer may fail for some keys only. The listeners still hear of the others. */
  private void runAndPublish(Runnable operation, List<Change> changes) {
    try {
      operation.run();
    } catch (RuntimeException failure) {
      try {
        entries.listeners.publish(changes);
      } catch (RuntimeException also) {
        failure.addSuppressed(also);
      }
      throw failure;
    }
    entries.listeners.publish(changes);
  }

  /** Runs a loader or a processor that may fill these slots; see {@link CoreLoad}. */
  public void asLoad(List<Slot<K, V>> slots, Runnable work) {
    new CoreLoad<>(slots, work).runIn(entries.core);
  }
}
