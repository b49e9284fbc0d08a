package dev.twoq.cache;

/**
 * Measures entries, as in {@code (key, image) -> image.length}. A cache with {@code maxWeight}
 * needs one. In a cache with {@code maxMemory} it is optional, and gives the bytes of key and value
 * in place of the built-in estimate. It runs once for each write, outside every lock, and is not
 * asked about cached nulls.
 *
 * @param <K> the type of keys
 * @param <V> the type of values
 */
@FunctionalInterface
public interface Weigher<K, V> {
  /**
   * Returns the weight in a unit of your choice. Zero counts as 1; a negative one fails the write.
   */
  long weigh(K key, V value);
}
