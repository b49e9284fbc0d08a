package dev.twoq.cache.internal.engine;

import org.jspecify.annotations.Nullable;

/** Translates between users' values and stored ones, in which null stands for "absent". */
final class Values {
  private static final Object NULL = new Object();

  private Values() {}

  static Object toStored(@Nullable Object value) {
    return value == null ? NULL : value;
  }

  @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"})
  static <V> @Nullable V fromStored(@Nullable Object stored) {
    return stored == NULL ? null : (V) stored;
  }
}
