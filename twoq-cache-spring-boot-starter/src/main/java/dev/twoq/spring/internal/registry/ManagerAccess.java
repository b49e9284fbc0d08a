package dev.twoq.spring.internal.registry;

import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.framework.AopProxyUtils;

/**
 * Lets the starter's other packages reach a manager's registry without making it API. The manager's
 * class grants a function as it is initialised, which is before any manager exists. No manager is
 * held here.
 */
public final class ManagerAccess {
  private static final AtomicReference<Function<Object, @Nullable CacheRegistry>> READER =
      new AtomicReference<>();

  private ManagerAccess() {}

  /** Takes the function that gives a manager's registry, and null for any other object. */
  public static void grant(Function<Object, @Nullable CacheRegistry> reader) {
    if (!READER.compareAndSet(null, reader)) {
      throw new IllegalStateException("Access to the managers' registries is granted only once");
    }
  }

  /** Returns null for anything but a real manager of ours or a Spring proxy of one. */
  public static @Nullable CacheRegistry findRegistry(Object candidate) {
    Function<Object, @Nullable CacheRegistry> reader = READER.get();
    return reader == null ? null : reader.apply(behindProxies(candidate));
  }

  /** Returns the registry of a {@code TwoQCacheManager}, or of the one behind a Spring proxy. */
  public static CacheRegistry registryOf(Object manager) {
    CacheRegistry registry = findRegistry(manager);
    if (registry == null) {
      throw new IllegalArgumentException(
          "The manager is a "
              + manager.getClass().getName()
              + ", but it must be a TwoQCacheManager or a Spring proxy of one");
    }
    return registry;
  }

  /** The fields of a class proxy are never set, and an interface proxy has none. */
  private static Object behindProxies(Object candidate) {
    Object target = AopProxyUtils.getSingletonTarget(candidate);
    return target == null ? candidate : behindProxies(target);
  }
}
