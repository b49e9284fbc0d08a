package dev.twoq.cache.internal.sizing;

import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import org.jspecify.annotations.Nullable;

/** How this JVM lays objects out. All figures are bytes. */
public record Layout(int header, int reference, int alignment, boolean compactStrings) {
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

  /** Asks HotSpot. Any other JVM is taken to use HotSpot's defaults. */
  private static Layout detect() {
    boolean smallHeap = Runtime.getRuntime().maxMemory() < 31L << 30;
    int header =
        isOn("UseCompactObjectHeaders", false)
            ? 8
            : isOn("UseCompressedClassPointers", true) ? 12 : 16;
    String alignment = option("ObjectAlignmentInBytes");
    return new Layout(
        header,
        isOn("UseCompressedOops", smallHeap) ? 4 : 8,
        alignment == null ? 8 : Integer.parseInt(alignment),
        isOn("CompactStrings", true));
  }

  private static boolean isOn(String name, boolean fallback) {
    String value = option(name);
    return value == null ? fallback : Boolean.parseBoolean(value);
  }

  /** Reflection keeps the management modules optional. */
  private static @Nullable String option(String name) {
    try {
      Class<?> type = Class.forName("com.sun.management.HotSpotDiagnosticMXBean");
      Object bean =
          Class.forName("java.lang.management.ManagementFactory")
              .getMethod("getPlatformMXBean", Class.class)
              .invoke(null, type);
      Object option = type.getMethod("getVMOption", String.class).invoke(bean, name);
      return (String) option.getClass().getMethod("getValue").invoke(option);
    } catch (ReflectiveOperationException | RuntimeException | LinkageError unknown) {
      return null;
    }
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

  long array(int elementWidth, long length) {
    return aligned(header + Integer.BYTES + elementWidth * length);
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
