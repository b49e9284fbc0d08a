package dev.twoq.spring.internal.properties;

import dev.twoq.cache.EvictionPolicy;
import dev.twoq.cache.InvalidSettingException;
import dev.twoq.spring.internal.findings.CheckMode;
import dev.twoq.spring.internal.findings.FindingCode;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.springframework.boot.convert.DurationStyle;
import org.springframework.util.unit.DataSize;

/** Reads values as people write them, and refuses those that could mean two things. */
public final class Formats {
  private static final Pattern WHOLE = Pattern.compile("[+-]?\\d+(_\\d+)*");
  private static final Pattern RATIO =
      Pattern.compile("([+-]?(?:\\d+[.,]?\\d*|[.,]\\d+)(?:[eE][+-]?\\d{1,3})?)\\s*(%?)");

  private Formats() {}

  public static long number(String text) {
    if (WHOLE.matcher(text).matches()) {
      BigInteger number = new BigInteger(text.replace("_", ""));
      if (number.bitLength() < Long.SIZE) {
        return number.longValue();
      }
    }
    throw refuse(text, "it must be a whole number below 2^63, written like 10000 or 10_000");
  }

  static int smallNumber(String text) {
    long number = number(text);
    if (number < 0 || number > Integer.MAX_VALUE) {
      throw refuse(text, "it must not be negative, nor above " + Integer.MAX_VALUE);
    }
    return (int) number;
  }

  public static long weight(String text) {
    try {
      return WHOLE.matcher(text).matches()
          ? number(text)
          : DataSize.parse(text.toUpperCase(Locale.ROOT)).toBytes();
    } catch (IllegalArgumentException e) {
      throw refuse(text, "it must be a whole number, or a data size such as 64MB");
    }
  }

  public static double ratio(String text) {
    Matcher matcher = RATIO.matcher(text);
    if (!matcher.matches()) {
      throw refuse(text, "it must be a number from 0 to 1, written like 0.25 or 25%");
    }
    return new BigDecimal(matcher.group(1).replace(',', '.'))
        .movePointLeft(matcher.group(2).isEmpty() ? 0 : 2)
        .doubleValue();
  }

  public static Duration duration(String text) {
    String compact = text.replace(" ", "");
    try {
      if (!WHOLE.matcher(compact).matches()) {
        return DurationStyle.detectAndParse(compact);
      }
    } catch (IllegalArgumentException e) {
      throw refuse(
          text,
          "it must be a whole number and a unit (ms, s, m, h or d), such as 90s, or ISO-8601, such as PT1M30S");
    }
    throw refuse(text, "a duration needs its unit (ms, s, m, h or d), as in " + compact + "s");
  }

  static Duration timeout(String text) {
    Duration timeout = duration(text);
    if (timeout.compareTo(Duration.ofMillis(1)) < 0
        || timeout.compareTo(Duration.ofMinutes(1)) > 0) {
      throw refuse(text, "it must be from 1ms to 1m");
    }
    return timeout;
  }

  public static boolean bool(String text) {
    return switch (text.toLowerCase(Locale.ROOT)) {
      case "true", "on", "yes", "1" -> true;
      case "false", "off", "no", "0" -> false;
      default -> throw refuse(text, "it must be true or false");
    };
  }

  static String name(String text) {
    if (text.isEmpty()) {
      throw refuse(text, "it must not be empty");
    }
    return text;
  }

  static double share(String text) {
    double share = ratio(text);
    if (share < 0 || share > 1) {
      throw refuse(text, "it must be a number from 0 to 1, written like 0.01 or 1%");
    }
    return share;
  }

  static int positiveNumber(String text) {
    long number = number(text);
    if (number < 1 || number > Integer.MAX_VALUE) {
      throw refuse(text, "it must be from 1 to " + Integer.MAX_VALUE);
    }
    return (int) number;
  }

  static CheckMode checkMode(String text) {
    return Arrays.stream(CheckMode.values())
        .filter(mode -> loose(mode.name()).equals(loose(text)))
        .findFirst()
        .orElseThrow(() -> refuse(text, "it must be one of warn, fail, none"));
  }

  static List<FindingCode> findingCodes(String text) {
    return Stream.of(text.split(",", -1))
        .filter(word -> !word.isBlank())
        .map(
            word ->
                Arrays.stream(FindingCode.values())
                    .filter(code -> loose(code.id()).equals(loose(word)))
                    .findFirst()
                    .orElseThrow(
                        () ->
                            refuse(
                                text,
                                "each must be one of "
                                    + Arrays.stream(FindingCode.values())
                                        .map(FindingCode::id)
                                        .collect(Collectors.joining(", ")))))
        .toList();
  }

  static ClusterMode clusterMode(String text) {
    return Arrays.stream(ClusterMode.values())
        .filter(mode -> loose(mode.id()).equals(loose(text)))
        .findFirst()
        .orElseThrow(() -> refuse(text, "it must be one of none, invalidate, two-level"));
  }

  static ClusterTransport clusterTransport(String text) {
    return Arrays.stream(ClusterTransport.values())
        .filter(transport -> transport.id().equals(loose(text)))
        .findFirst()
        .orElseThrow(() -> refuse(text, "it must be redis or postgres"));
  }

  /** Writes a value so that it can be read again, a duration in its largest whole unit. */
  public static String text(Object value) {
    if (!(value instanceof Duration duration)) {
      return value instanceof EvictionPolicy policy ? policy.id() : value.toString();
    }
    return Stream.of(
            ChronoUnit.DAYS,
            ChronoUnit.HOURS,
            ChronoUnit.MINUTES,
            ChronoUnit.SECONDS,
            ChronoUnit.MILLIS)
        .filter(unit -> duration.truncatedTo(unit).equals(duration))
        .findFirst()
        .map(unit -> DurationStyle.SIMPLE.print(duration, unit))
        .orElseGet(duration::toString);
  }

  private static InvalidSettingException refuse(String text, String reason) {
    return new InvalidSettingException("value", text, reason);
  }

  /** Returns a name's letters and digits, in lower case. */
  public static String loose(String name) {
    return name.replaceAll("[^\\p{L}\\p{N}]", "").toLowerCase(Locale.ROOT);
  }
}
