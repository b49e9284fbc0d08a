package dev.twoq.spring.internal.cache;

import static java.util.Objects.requireNonNull;

import java.util.Collection;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * When each tag of one manager was last evicted, for the loads in flight, whose tags are not known
 * until they end.
 *
 * <p>It keeps times and no tags, in 64 KB from the first eviction on. A tag has two places, and
 * counts as evicted when both have been. So after many evictions during one load another tag may
 * seem to have been, which costs a miss.
 */
public final class EvictedTags {
  private static final int PLACE_BITS = 13;

  /**
   * Counts the evictions in all managers, since a call takes the time before it knows which is
   * behind a wrapper.
   */
  private static final AtomicLong CLOCK = new AtomicLong();

  private final AtomicReference<@Nullable AtomicLongArray> places = new AtomicReference<>();
  private final AtomicLong all = new AtomicLong();

  /** Take it before the source is read. */
  public static long now() {
    return CLOCK.get();
  }

  void add(Collection<String> tags) {
    AtomicLongArray times =
        requireNonNull(
            places.updateAndGet(
                known -> known == null ? new AtomicLongArray(1 << PLACE_BITS) : known));
    long now = CLOCK.incrementAndGet();
    for (String tag : tags) {
      times.accumulateAndGet(place(tag, 1), now, Math::max);
      times.accumulateAndGet(place(tag, 2), now, Math::max);
    }
  }

  public void addAll() {
    all.accumulateAndGet(CLOCK.incrementAndGet(), Math::max);
  }

  boolean anySince(List<String> tags, long since) {
    if (tags.isEmpty() || since == now()) {
      return false;
    }
    AtomicLongArray times = places.get();
    for (int i = 0; times != null && i < tags.size(); i++) {
      if (times.get(place(tags.get(i), 1)) > since && times.get(place(tags.get(i), 2)) > since) {
        return true;
      }
    }
    return all.get() > since;
  }

  private static int place(String tag, int which) {
    long mixed = tag.hashCode() * 0x9E3779B97F4A7C15L;
    mixed = (mixed ^ (mixed >>> 32)) * 0xD6E8FEB86659FD93L;
    return (int) (mixed >>> (Long.SIZE - which * PLACE_BITS)) & ((1 << PLACE_BITS) - 1);
  }
}
