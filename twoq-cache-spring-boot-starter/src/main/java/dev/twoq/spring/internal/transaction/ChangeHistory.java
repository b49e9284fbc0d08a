package dev.twoq.spring.internal.transaction;

import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicLongArray;

/**
 * When the keys of one cache were last changed in the source. It lets a cache refuse a value that
 * was read before a change but arrives after it, as a transaction's snapshot does.
 *
 * <p>It holds times and no keys. All caches share one table of 256 KB, in which a key has two slots
 * and counts as changed when both say so. After thousands of changes during one transaction, an
 * unchanged key may therefore seem changed, which costs a miss.
 *
 * <p>A <em>stamp</em> is a time with a thread in its low bits. That thread's own changes do not
 * count against it.
 */
public final class ChangeHistory {
  /** The stamp of a value that no change can outdate. */
  public static final long UNDATED = Long.MAX_VALUE;

  private static final int THREAD_BITS = 16;
  private static final long THREAD_MASK = (1L << THREAD_BITS) - 1;
  private static final int SLOT_BITS = 14;

  /** It moves when a stamp is taken. While it is 0, nobody can ask, so nothing is recorded. */
  private static final AtomicLong CLOCK = new AtomicLong();

  private static final AtomicLong INSTANCES = new AtomicLong();

  private final long salt = INSTANCES.incrementAndGet() << Integer.SIZE;
  private final Slots clears = new Slots(1);

  /** For each slot, the stamp of its last change, and the last by a thread other than that one. */
  private static final class Slots {
    static final Slots KEYS = new Slots(1 << SLOT_BITS);

    private final AtomicLongArray stamps;

    Slots(int count) {
      stamps = new AtomicLongArray(2 * count);
    }

    void record(int slot, long stamp) {
      long last;
      long next;
      do {
        last = stamps.get(2 * slot);
        next = Math.max(timeOf(last), timeOf(stamp)) | threadOf(stamp);
      } while (last != next && !stamps.compareAndSet(2 * slot, last, next));
      if (threadOf(last) != threadOf(stamp)) {
        stamps.accumulateAndGet(2 * slot + 1, last, Math::max);
      }
    }

    boolean changedSince(int slot, long stamp) {
      long last = stamps.get(2 * slot);
      return (threadOf(last) == threadOf(stamp) ? stamps.get(2 * slot + 1) : last) >= timeOf(stamp);
    }
  }

  /** Returns a stamp against which every later change counts. */
  public static long now() {
    return CLOCK.incrementAndGet() << THREAD_BITS;
  }

  /** Returns the same time as a stamp against which the calling thread's changes do not count. */
  @SuppressWarnings("deprecation") // Java 17 has no threadId().
  public static long onThisThread(long stamp) {
    return timeOf(stamp) | (Thread.currentThread().getId() % THREAD_MASK + 1);
  }

  /** Undoes {@link #onThisThread}. */
  public static long onAnyThread(long stamp) {
    return timeOf(stamp);
  }

  private static long timeOf(long stamp) {
    return stamp & ~THREAD_MASK;
  }

  private static long threadOf(long stamp) {
    return stamp & THREAD_MASK;
  }

  /** Call it before the key's entry is evicted or replaced. */
  public void recordChange(Object key) {
    long time = CLOCK.get();
    if (time != 0) {
      long stamp = onThisThread(time << THREAD_BITS);
      long hash = hash(key);
      Slots.KEYS.record(slot(hash, 1), stamp);
      Slots.KEYS.record(slot(hash, 2), stamp);
    }
  }

  /** Call it before the cache is cleared. */
  public void recordClear() {
    clears.record(0, onThisThread(CLOCK.get() << THREAD_BITS));
  }

  /** Tells whether the key may have changed since the stamp was taken. */
  public boolean changedSince(Object key, long stamp) {
    if (stamp == UNDATED) {
      return false;
    }
    long hash = hash(key);
    return clears.changedSince(0, stamp)
        || (Slots.KEYS.changedSince(slot(hash, 1), stamp)
            && Slots.KEYS.changedSince(slot(hash, 2), stamp));
  }

  private long hash(Object key) {
    long mixed = (salt | Integer.toUnsignedLong(key.hashCode())) * 0x9E3779B97F4A7C15L;
    return (mixed ^ (mixed >>> 32)) * 0xD6E8FEB86659FD93L;
  }

  private static int slot(long hash, int which) {
    return (int) (hash >>> (Long.SIZE - which * SLOT_BITS)) & ((1 << SLOT_BITS) - 1);
  }
}
