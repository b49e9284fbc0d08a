package dev.twoq.cache.internal.sizing;

import java.lang.reflect.Method;
import org.jspecify.annotations.Nullable;

/** Reads HotSpot's {@code -XX} options. Reflection keeps the management modules optional. */
final class VmOptions {
  private static final String BEAN = "com.sun.management.HotSpotDiagnosticMXBean";

  private final @Nullable Object bean = platformBean(BEAN);

  /** Returns null on a JVM that lacks this interface, as one without jdk.management does. */
  static @Nullable Object platformBean(String interfaceName) {
    try {
      return Class.forName("java.lang.management.ManagementFactory")
          .getMethod("getPlatformMXBean", Class.class)
          .invoke(null, Class.forName(interfaceName));
    } catch (ReflectiveOperationException | RuntimeException | LinkageError absent) {
      return null;
    }
  }

  /** If not, each option has the fallback that its caller gives. */
  boolean areReadable() {
    return value("MaxHeapSize") != null;
  }

  boolean isOn(String name, boolean fallback) {
    String value = value(name);
    return value == null ? fallback : Boolean.parseBoolean(value);
  }

  long number(String name, long fallback) {
    String value = value(name);
    return value == null ? fallback : Long.parseLong(value);
  }

  private @Nullable String value(String name) {
    if (bean == null) {
      return null;
    }
    try {
      Method getOption = Class.forName(BEAN).getMethod("getVMOption", String.class);
      Object option = getOption.invoke(bean, name);
      return (String) option.getClass().getMethod("getValue").invoke(option);
    } catch (ReflectiveOperationException | RuntimeException | LinkageError unknownOption) {
      return null;
    }
  }
}
