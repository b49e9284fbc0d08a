package dev.twoq.spring.internal.support;

import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.interceptor.SimpleKey;
import org.springframework.util.ReflectionUtils;

/** Looks inside a {@link SimpleKey}, which has no accessor and whose text takes 1 for "1". */
public final class SimpleKeys {
  private static final @Nullable Field PARAMS = params();

  private SimpleKeys() {}

  private static @Nullable Field params() {
    Field field = ReflectionUtils.findField(SimpleKey.class, "params", Object[].class);
    return field != null && field.trySetAccessible() ? field : null;
  }

  /** Returns null for any other key, or if the field cannot be read. */
  public static @Nullable List<@Nullable Object> partsOf(Object key) {
    return PARAMS == null || key.getClass() != SimpleKey.class
        ? null
        : Arrays.asList((Object[]) ReflectionUtils.getField(PARAMS, key));
  }

  /** Like {@link #partsOf}, with arrays as lists, since a SimpleKey compares their contents. */
  public static @Nullable List<?> comparedPartsOf(Object key) {
    List<@Nullable Object> parts = partsOf(key);
    return parts == null ? null : parts.stream().map(SimpleKeys::withoutArrays).toList();
  }

  private static @Nullable Object withoutArrays(@Nullable Object part) {
    return part == null || !part.getClass().isArray()
        ? part
        : IntStream.range(0, Array.getLength(part))
            .mapToObj(index -> withoutArrays(Array.get(part, index)))
            .toList();
  }
}
