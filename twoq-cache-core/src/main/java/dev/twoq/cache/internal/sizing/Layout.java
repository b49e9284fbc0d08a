package dev.twoq.cache.internal.sizing;

import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import org.jspecify.annotations.Nullable;

/** How this JVM lays objects out. All figures are bytes. */
public record Layout(
    int header, int reference, int alignment, boolean compactStrings, LargeArrays largeArrays) {
  /** Found on first use, which loads the management classes. */
  private static volatile @Nullable Layout known;

  static Layout ofThisJvm() {
    Layout layout = known;
    if (layout == null) {
      layout = detect();
      known = layout;
    }
    return layout;
  }

  /** A JVM that does not tell its options is taken to use HotSpot's defaults. */
  private static Layout detect() {
    VmOptions options = new VmOptions();
    if (!options.areReadable()) {
      WeighingWarnings.unknownLayout();
    }
    int header =
        options.isOn("UseCompactObjectHeaders", false)
            ? 8
            : options.isOn("UseCompressedClassPointers", true) ? 12 : 16;
    return new Layout(
        header,
        options.isOn("UseCompressedOops", referencesSeemCompressed()) ? 4 : 8,
        (int) options.number("ObjectAlignmentInBytes", 8),
        options.isOn("CompactStrings", true),
        LargeArrays.of(options));
  }

  /** HotSpot sets a property when they are. For another JVM, the size of the heap is a guess. */
  private static boolean referencesSeemCompressed() {
    return System.getProperty("java.vm.name", "").endsWith("64-Bit Server VM")
        ? System.getProperty("java.vm.compressedOopsMode") != null
        : Runtime.getRuntime().maxMemory() < 31L << 30;
  }

  /** Returns the size of an instance, without what it refers to. */
  public long instance(Class<?> type) {
    long bytes = header;
    for (Class<?> each = type; each != null; each = each.getSuperclass()) {
      for (Field field : each.getDeclaredFields()) {
        bytes += Modifier.isStatic(field.getModifiers()) ? 0 : width(field.getType());
      }
    }
    return aligned(bytes);
  }

  /**
   * Returns the size of an instance that has so many references, and other bytes, in its fields.
   */
  long instance(int references, int otherBytes) {
    return aligned(header + (long) references * reference + otherBytes);
  }

  /** Returns the heap that an array takes, with what the collector leaves empty after it. */
  long array(int elementWidth, long length) {
    return largeArrays.roundUp(aligned(header + Integer.BYTES + elementWidth * length));
  }

  int width(Class<?> type) {
    if (type == long.class || type == double.class) {
      return 8;
    } else if (type == int.class || type == float.class) {
      return 4;
    } else if (type == short.class || type == char.class) {
      return 2;
    }
    return type.isPrimitive() ? 1 : reference;
  }

  private long aligned(long bytes) {
    return (bytes + alignment - 1) & -alignment;
  }
}
