package dev.twoq.cache.internal.store;

import dev.twoq.cache.InvalidSettingException;
import dev.twoq.cache.internal.sizing.Sizer;
import org.jspecify.annotations.Nullable;

/**
 * Says that a cache's capacity is bytes of heap.
 *
 * @param account null if the bound is the cache's own
 */
public record MemoryBound(Sizer sizer, @Nullable BudgetAccount account) {
  public static final long LEAST = 4 << 10;

  /** Returns the bytes if they can be a bound, and throws if not. */
  public static long check(String setting, long bytes, long least) {
    long heap = Runtime.getRuntime().maxMemory();
    if (bytes < least || bytes > heap) {
      throw new InvalidSettingException(
          setting,
          bytes,
          "it must be from "
              + (least >> 10)
              + "KB to the size of the heap, which is "
              + (heap >> 20)
              + "MB; a number with no unit is bytes");
    }
    return bytes;
  }
}
