package dev.twoq.spring.internal.tags;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * When each tag of one manager was last evicted, for the loads in flight, whose tags are not known
 * until they end.
 *
 * <p>An eviction lasts until every cache has been swept, since a load may build on an entry that is
 * still there.
 *
 * <p>It keeps times and no tags, in 96 KB from the first eviction on. A tag has two slots, and
 * counts as evicted when both have been. So after many evictions during one load another tag may
 * seem to have been, which costs a miss.
 */
public final class TagEvictionClock {
  private static final int SLOT_BITS = 13;

  /**
   * Counts the evictions in all managers, since a call takes the time before it knows which is
   * behind a wrapper.
   */
  private static final AtomicLong CLOCK = new AtomicLong();

  private static final int SLOTS = 1 << SLOT_BITS;

  /** The slot of an eviction of all tags. */
  private static final int ALL = SLOTS;

  /** For each slot, when its last eviction ended and how many are under way. */
  private record Slots(AtomicLongArray ended, AtomicIntegerArray underWay) {
    /**
     * An eviction notes its end before it ceases to be under way, so this reads them the other way
     * round.
     */
    boolean evictedSince(int slot, long since) {
      return underWay.get(slot) > 0 || ended.get(slot) > since;
    }
  }

  private final AtomicReference<@Nullable Slots> slots = new AtomicReference<>();

  /** When all tags were last outdated. */
  private final AtomicLong outdated = new AtomicLong();

  /** Take it before the source is read. */
  public static long now() {
    return CLOCK.get();
  }

  /** Begins the eviction of these tags, or of all for null, and returns what must end it. */
  Runnable begin(@Nullable List<String> tags) {
    Slots all =
        requireNonNull(
            slots.updateAndGet(
                known ->
                    known != null
                        ? known
                        : new Slots(
                            new AtomicLongArray(SLOTS + 1), new AtomicIntegerArray(SLOTS + 1))));
    int[] own = tags == null ? new int[] {ALL} : new int[2 * tags.size()];
    for (int i = 0; tags != null && i < own.length; i++) {
      own[i] = slot(tags.get(i / 2), 1 + i % 2);
    }
    Runnable end =
        () -> {
          long now = CLOCK.incrementAndGet();
          for (int slot : own) {
            all.ended.accumulateAndGet(slot, now, Math::max);
            all.underWay.decrementAndGet(slot);
          }
        };
    CLOCK.incrementAndGet();
    for (int slot : own) {
      all.underWay.incrementAndGet(slot);
    }
    return end;
  }

  /** Outdates whatever has been read by now. */
  public void outdateAll() {
    outdated.accumulateAndGet(CLOCK.incrementAndGet(), Math::max);
  }

  boolean anySince(List<String> tags, long since) {
    Slots all = slots.get();
    for (int i = 0; all != null && i < tags.size(); i++) {
      if (all.evictedSince(ALL, since)
          || (all.evictedSince(slot(tags.get(i), 1), since)
              && all.evictedSince(slot(tags.get(i), 2), since))) {
        return true;
      }
    }
    return !tags.isEmpty() && outdated.get() > since;
  }

  private static int slot(String tag, int which) {
    long mixed = tag.hashCode() * 0x9E3779B97F4A7C15L;
    mixed = (mixed ^ (mixed >>> 32)) * 0xD6E8FEB86659FD93L;
    return (int) (mixed >>> (Long.SIZE - which * SLOT_BITS)) & (SLOTS - 1);
  }
}
