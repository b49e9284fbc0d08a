package dev.twoq.spring.internal.properties;

import dev.twoq.cache.InvalidSettingException;
import dev.twoq.cache.MemoryBudget;
import dev.twoq.cache.TwoQCacheBuilder;
import dev.twoq.cache.internal.seam.Engine;
import java.math.BigDecimal;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads the values of {@code max-memory}. */
public final class MemorySizes {
  private static final Pattern SIZE =
      Pattern.compile("(\\d[\\d_]{0,24}(?:\\.\\d{1,2}(?=\\s*[kmgt]))?)\\s*(?:([kmgt])i?)?b?");
  private static final Pattern SHARE = Pattern.compile("\\d{1,9}(?:[.,]\\d{1,9})?\\s*%");

  private MemorySizes() {}

  /** Returns the bytes of a budget. */
  public static long budget(String text) {
    return MemoryBudget.of(bytes(text)).bytes();
  }

  /** Returns a cache's bytes, or {@link Engine#SHARED}. */
  static Object bound(String text) {
    return isShared(text) ? Engine.SHARED : bytes(text);
  }

  public static boolean isShared(String text) {
    return text.equalsIgnoreCase(Engine.SHARED);
  }

  /** The budget is the manager's to give. */
  static void apply(TwoQCacheBuilder<Object, Object> builder, Object bound) {
    if (bound instanceof Long bytes) {
      builder.maxMemory(bytes);
    }
  }

  public static long bytes(String text) {
    if (SHARE.matcher(text).matches()) {
      return (long) (Formats.ratio(text) * (double) Runtime.getRuntime().maxMemory());
    }
    Matcher size = SIZE.matcher(text.toLowerCase(Locale.ROOT));
    if (!size.matches()) {
      throw new InvalidSettingException(
          "value",
          text,
          "it must be a share of the heap, such as 25%, or a size, such as 256MB or 0.5GB, with up to two decimals");
    }
    int power = size.group(2) == null ? 0 : "kmgt".indexOf(size.group(2)) + 1;
    return new BigDecimal(size.group(1).replace("_", ""))
        .multiply(BigDecimal.valueOf(1024).pow(power))
        .min(BigDecimal.valueOf(Long.MAX_VALUE))
        .longValue();
  }
}
