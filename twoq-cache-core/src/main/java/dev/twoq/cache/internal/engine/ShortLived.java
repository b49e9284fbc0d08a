package dev.twoq.cache.internal.engine;

import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * A value that must expire no later than a copy of it elsewhere. The starter's second level writes
 * or loads this in place of the value, into a cache that has expiry, and the engine unwraps it.
 *
 * @param remaining gives the nanoseconds that the other copy has left
 */
public record ShortLived(@Nullable Object value, LongSupplier remaining) {

  @SuppressWarnings("unchecked")
  static <V> @Nullable V unwrap(@Nullable V value) {
    return value instanceof ShortLived wrapper ? (V) wrapper.value : value;
  }
}
