package dev.twoq.spring.internal.cluster;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.regex.Pattern;

/**
 * Notices messages that did not arrive on one subscription. Redis numbers each message as it
 * publishes it, and keeps the latest stamp: eight hex digits that name the series, and twelve
 * digits that count in it. A counter that is lost starts a new series.
 */
final class Tally {
  private static final int SERIES_LENGTH = 8;
  static final int MAX_SERIES = 64;
  private static final Pattern STAMP = Pattern.compile("\\p{XDigit}{8}\\d{12}");

  private static final class Series {
    long heard;

    /** What Redis had published at the last check. */
    long published;
  }

  private final Map<String, Series> known = new LinkedHashMap<>(MAX_SERIES, 1, true);

  static boolean isStamp(String text) {
    return STAMP.matcher(text).matches();
  }

  static String nameOf(String stamp) {
    return stamp.substring(0, SERIES_LENGTH);
  }

  private Series seriesOf(String stamp) {
    Series series = known.computeIfAbsent(nameOf(stamp), name -> new Series());
    if (known.size() > MAX_SERIES) {
      known.remove(known.keySet().iterator().next());
    }
    return series;
  }

  static long numberOf(String stamp) {
    return Long.parseLong(stamp.substring(SERIES_LENGTH));
  }

  /** Takes everything up to this stamp as heard, because the caches are about to be cleared. */
  synchronized void startAt(String stamp) {
    Series series = seriesOf(stamp);
    series.heard = Math.max(series.heard, numberOf(stamp));
  }

  /** Hears a message, and tells whether one before it is missing. */
  synchronized boolean skips(String stamp) {
    Series series = seriesOf(stamp);
    long before = series.heard;
    series.heard = numberOf(stamp);
    if (series.heard <= before) {
      series.published = 0;
    }
    return series.heard > before + 1;
  }

  /** Hears Redis's latest stamp, and tells whether that of the check before has yet to arrive. */
  synchronized boolean lags(String stamp) {
    Series series = seriesOf(stamp);
    boolean lags = series.published > series.heard;
    series.published = numberOf(stamp);
    return lags;
  }
}
