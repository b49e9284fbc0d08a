package dev.twoq.benchmarks.caches;

import org.jspecify.annotations.Nullable;

/** A cache under measurement, with statistics on. */
public interface Subject extends AutoCloseable {
  @Nullable Object get(Long key);

  void put(Long key, Object value);

  /** Looks the key up and puts it on a miss. Returns whether it hit. */
  default boolean access(Long key) {
    if (get(key) != null) {
      return true;
    }
    put(key, true);
    return false;
  }

  @Override
  default void close() {}
}
