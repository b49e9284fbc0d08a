package dev.twoq.jcache.internal;

import dev.twoq.jcache.internal.support.Unwrapping;
import javax.cache.Cache;

/** An entry as an iterator or a writer gets it. */
public final class KeyValue<K, V> implements Cache.Entry<K, V> {
  private final K key;
  private final V value;

  KeyValue(K key, V value) {
    this.key = key;
    this.value = value;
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
  public <T> T unwrap(Class<T> type) {
    return Unwrapping.as(type, this);
  }
}
