package dev.twoq.jcache.internal.support;

/** The rule that all of JCache's {@code unwrap} methods share. */
public final class Unwrapping {
  private Unwrapping() {}

  public static <T> T as(Class<T> type, Object target) {
    if (!type.isInstance(target)) {
      throw new IllegalArgumentException(
          target.getClass().getName() + " cannot be unwrapped to " + type.getName());
    }
    return type.cast(target);
  }
}
