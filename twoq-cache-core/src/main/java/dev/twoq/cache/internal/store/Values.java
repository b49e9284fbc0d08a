package dev.twoq.cache.internal.store;

import org.jspecify.annotations.Nullable;

/** Translates between users' values and stored ones, in which null stands for "absent". */
public final class Values {
  private static final Object NULL = new Object();

  private Values() {}

  public static Object toStored(@Nullable Object value) {
    return value == null ? NULL : value;
  }

  @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"})
  public static <V> @Nullable V fromStored(@Nullable Object stored) {
    return stored == NULL ? null : (V) stored;
  }
}
