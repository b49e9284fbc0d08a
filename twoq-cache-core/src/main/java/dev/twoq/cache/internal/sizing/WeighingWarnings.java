package dev.twoq.cache.internal.sizing;

import java.lang.reflect.Proxy;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** Says that weights may be too low, once for each type. */
final class WeighingWarnings {
  private final System.Logger log = logger();
  private final Set<String> said = ConcurrentHashMap.newKeySet();

  private static System.Logger logger() {
    return System.getLogger("dev.twoq.cache");
  }

  static void unknownLayout() {
    logger()
        .log(
            System.Logger.Level.WARNING,
            "Weighing cannot read this JVM's object layout and garbage collector, so a cache may"
                + " take more than its max-memory. Use a HotSpot runtime that has the module"
                + " jdk.management");
  }

  void opaque(Class<?> type) {
    if (said.add(type.getName())) {
      warn("cannot see all that is inside " + describe(type));
    }
  }

  void tooLarge(Class<?> type, int objects) {
    if (said.add(type.getName() + " ")) {
      warn("stopped after up to " + objects + " objects in a " + describe(type));
    }
  }

  /** A proxy's own name says nothing. */
  private static String describe(Class<?> type) {
    return Proxy.isProxyClass(type) && type.getInterfaces().length > 0
        ? "proxy of " + type.getInterfaces()[0].getName()
        : type.getName();
  }

  private void warn(String what) {
    log.log(
        System.Logger.Level.WARNING,
        "Weighing "
            + what
            + ", so a cache of such values may take more than its max-memory. If they hold"
            + " much, give that cache a weigher that returns their bytes");
  }
}
