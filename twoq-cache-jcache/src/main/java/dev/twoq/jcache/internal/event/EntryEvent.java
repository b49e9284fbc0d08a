package dev.twoq.jcache.internal.event;

import dev.twoq.jcache.internal.support.Copier;
import dev.twoq.jcache.internal.support.Unwrapping;
import javax.cache.Cache;
import javax.cache.event.CacheEntryEvent;
import org.jspecify.annotations.Nullable;

/** A change as one listener sees it. A cache that stores by value gives each its own copies. */
@SuppressWarnings("serial") // An EventObject is serializable, but an event never leaves the JVM.
final class EntryEvent<K, V> extends CacheEntryEvent<K, V> {
  private final K key;
  private final V value;
  private final @Nullable V oldValue;

  @SuppressWarnings("unchecked")
  EntryEvent(Cache<K, V> source, Change change, Copier copier) {
    super(source, change.type());
    key = (K) copier.copyKey(change.key());
    value = copier.fromStored(change.value());
    Object old = change.oldValue();
    oldValue = old == null ? null : copier.<V>fromStored(old);
  }

  @Override
  public K getKey() {
    return key;
  }

  @Override
  public V getValue() {
    return value;
  }

  @Override
  public @Nullable V getOldValue() {
    return oldValue;
  }

  @Override
  public boolean isOldValueAvailable() {
    return oldValue != null;
  }

  @Override
  public <T> T unwrap(Class<T> type) {
    return Unwrapping.as(type, this);
  }
}
