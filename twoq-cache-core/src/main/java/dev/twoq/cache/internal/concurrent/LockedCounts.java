package dev.twoq.cache.internal.concurrent;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;

/**
 * A few counts that are written under the lock and read without it. They have a cache line to
 * themselves: beside an object that hits read, each write would cost every other core a cache miss.
 */
public final class LockedCounts {
  private static final VarHandle SLOT = MethodHandles.arrayElementVarHandle(long[].class);
  private static final int PADDING = 7;

  private final long[] slots;

  public LockedCounts(int counts) {
    slots = new long[PADDING + counts + PADDING];
  }

  public long get(int count) {
    return (long) SLOT.getOpaque(slots, PADDING + count);
  }

  public void add(int count, long change) {
    SLOT.setOpaque(slots, PADDING + count, slots[PADDING + count] + change);
  }
}
