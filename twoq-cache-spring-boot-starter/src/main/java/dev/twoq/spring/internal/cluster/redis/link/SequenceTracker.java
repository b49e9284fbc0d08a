package dev.twoq.spring.internal.cluster.redis.link;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.regex.Pattern;

/**
 * Notices messages that did not arrive on one subscription. Redis numbers each message as it
 * publishes it, and keeps the latest stamp: eight hex digits that name the series, and twelve
 * digits that count in it. A counter that is lost starts a new series. One that goes back, after a
 * restart or a failover, counts as a loss, since the numbers that it gives out again could hide
 * one.
 */
public final class SequenceTracker {
  private static final int SERIES_LENGTH = 8;
  private static final int MAX_SERIES = 64;
  private static final Pattern STAMP = Pattern.compile("\\p{XDigit}{8}\\d{12}");

  private static final class Series {
    /** All up to here has arrived, or is from before the caches were cleared. */
    long heard;

    long lastMessage;

    /** What Redis had published at the last check. */
    long published;

    /** What had been heard by the end of that check, and so before the next one's question. */
    long heardAtCheck;
  }

  private final Map<String, Series> known = new LinkedHashMap<>(MAX_SERIES, 1, true);

  static boolean isStamp(String text) {
    return STAMP.matcher(text).matches();
  }

  public static String nameOf(String stamp) {
    return stamp.substring(0, SERIES_LENGTH);
  }

  private Series seriesOf(String stamp) {
    Series series = known.computeIfAbsent(nameOf(stamp), name -> new Series());
    if (known.size() > MAX_SERIES) {
      known.remove(known.keySet().iterator().next());
    }
    return series;
  }

  public static long numberOf(String stamp) {
    return Long.parseLong(stamp.substring(SERIES_LENGTH));
  }

  /** Takes everything up to this stamp as heard, because the caches have since been cleared. */
  public synchronized void startAt(String stamp) {
    Series series = seriesOf(stamp);
    series.heard = Math.max(series.heard, numberOf(stamp));
    series.heardAtCheck = series.heard;
  }

  /** Hears a message, and tells whether one before it is missing. */
  public synchronized boolean skips(String stamp) {
    Series series = seriesOf(stamp);
    long number = numberOf(stamp);
    boolean wentBack = number <= series.lastMessage;
    if (wentBack) {
      series.heard = series.published = series.heardAtCheck = 0;
    }
    boolean skips = wentBack || number > series.heard + 1;
    series.lastMessage = number;
    series.heard = Math.max(series.heard, number);
    return skips;
  }

  /** Hears Redis's latest stamp, and tells whether that of the check before has yet to arrive. */
  public synchronized boolean lags(String stamp) {
    Series series = seriesOf(stamp);
    boolean lags = series.published > series.heard || numberOf(stamp) < series.heardAtCheck;
    series.published = numberOf(stamp);
    series.heardAtCheck = series.heard;
    return lags;
  }

  /** Returns the number that each series has been heard up to. */
  synchronized Map<String, Long> heard() {
    Map<String, Long> numbers = new HashMap<>();
    known.forEach((name, series) -> numbers.put(name, series.heard));
    return numbers;
  }
}
