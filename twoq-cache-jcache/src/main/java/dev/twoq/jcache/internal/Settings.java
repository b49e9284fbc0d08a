package dev.twoq.jcache.internal;

import static java.util.Objects.requireNonNull;

import dev.twoq.jcache.TwoQConfiguration;
import java.lang.invoke.MethodType;
import java.util.Collection;
import java.util.function.Consumer;
import javax.cache.configuration.CompleteConfiguration;
import javax.cache.configuration.Configuration;

/** A cache's own copy of its configuration, and the checks of keys and values against it. */
final class Settings<K, V> {
  private final String cacheName;
  private final Class<?> keyType;
  private final Class<?> valueType;

  /** It is replaced as a whole, and never changed. */
  private volatile TwoQConfiguration<K, V> current;

  Settings(String cacheName, Configuration<K, V> given) {
    this.cacheName = cacheName;
    if (given instanceof CompleteConfiguration<K, V> complete) {
      current = new TwoQConfiguration<>(complete);
    } else {
      current = new TwoQConfiguration<>();
      current.setTypes(given.getKeyType(), given.getValueType());
      current.setStoreByValue(given.isStoreByValue());
    }
    keyType = boxed(current.getKeyType());
    valueType = boxed(current.getValueType());
  }

  TwoQConfiguration<K, V> copy() {
    return new TwoQConfiguration<>(current);
  }

  /** Applies a change, unless it throws. */
  synchronized void change(Consumer<TwoQConfiguration<K, V>> change) {
    TwoQConfiguration<K, V> next = copy();
    change.accept(next);
    current = next;
  }

  Sizing sizing() {
    TwoQConfiguration<K, V> chosen = current;
    return new Sizing(
        chosen.getSize(), chosen.getPolicy(), chosen.getRecentRatio(), chosen.getGhostRatio());
  }

  void checkKey(K key) {
    checkInstance("key", keyType, key);
  }

  void checkKeys(Collection<? extends K> keys) {
    requireNonNull(keys, "keys").forEach(this::checkKey);
  }

  void checkValue(V value) {
    checkInstance("value", valueType, value);
  }

  /** Checks that the cache may be used as one with these types. */
  void checkUsableAs(Class<?> wantedKeys, Class<?> wantedValues) {
    if (!boxed(wantedKeys).isAssignableFrom(keyType)) {
      throw mismatch("key", keyType, wantedKeys);
    }
    if (!boxed(wantedValues).isAssignableFrom(valueType)) {
      throw mismatch("value", valueType, wantedValues);
    }
  }

  private void checkInstance(String role, Class<?> type, Object object) {
    if (!type.isInstance(requireNonNull(object, role))) {
      throw mismatch(role, type, object.getClass());
    }
  }

  private ClassCastException mismatch(String role, Class<?> configured, Class<?> given) {
    return new ClassCastException(
        "The %s type of cache '%s' is %s, not %s"
            .formatted(role, cacheName, configured.getName(), given.getName()));
  }

  private static Class<?> boxed(Class<?> type) {
    return MethodType.methodType(type).wrap().returnType();
  }
}
