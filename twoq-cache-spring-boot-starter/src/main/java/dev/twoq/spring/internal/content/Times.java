package dev.twoq.spring.internal.content;

import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.temporal.ChronoField;
import java.time.temporal.TemporalAccessor;
import java.util.Date;
import java.util.List;
import java.util.NavigableSet;
import org.jspecify.annotations.Nullable;

/** Recognises the times in a value that its method has taken from the clock. */
final class Times {
  /** A long in this range is taken for milliseconds since 1970. It spans the years 2001 to 2096. */
  private static final long EARLIEST = 1_000_000_000_000L;

  private static final long LATEST = 4 * EARLIEST;

  /** Allows for a time that is cut to seconds, and for loads that take a while. */
  private static final long TOLERANCE_MILLIS = 2_000;

  private Times() {}

  /** Returns null for what is no time. */
  @SuppressWarnings("JavaUtilDate")
  static @Nullable Long millisOf(Object value) {
    if (value instanceof Long number) {
      return number >= EARLIEST && number < LATEST ? number : null;
    } else if (value instanceof Date date) {
      return date.getTime();
    }
    Object zoned =
        value instanceof LocalDateTime local ? local.atZone(ZoneId.systemDefault()) : value;
    if (zoned instanceof TemporalAccessor time && time.isSupported(ChronoField.INSTANT_SECONDS)) {
      return 1000 * time.getLong(ChronoField.INSTANT_SECONDS)
          + time.get(ChronoField.MILLI_OF_SECOND);
    }
    return null;
  }

  /**
   * Tells whether the clock explains the new times: each lies within the run, or is an old one that
   * has moved on by the old value's age.
   */
  static boolean followClock(
      NavigableSet<Long> old, NavigableSet<Long> fresh, long sinceMillis, long ageMillis) {
    long now = System.currentTimeMillis();
    List<Long> added = fresh.stream().filter(time -> !old.contains(time)).toList();
    return !added.isEmpty()
        && added.stream()
            .allMatch(
                time -> {
                  Long before = old.floor(Math.min(time, time - ageMillis + TOLERANCE_MILLIS));
                  return (time >= sinceMillis && time <= now)
                      || (before != null && time - before <= ageMillis + TOLERANCE_MILLIS);
                });
  }
}
