package dev.twoq.spring.internal.copy;

import dev.twoq.spring.internal.expression.Immutables;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.net.URI;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ConcurrentReferenceHashMap;
import org.springframework.util.ReflectionUtils;

/**
 * Tells which values need no copy. Unlike {@link Immutables} it looks at the instance, so it knows
 * a record with a {@code List.of}.
 */
final class ImmutableValues {
  private static final int MAX_DEPTH = 8;
  private static final Pattern FIXED_COLLECTION =
      Pattern.compile(
          "java\\.util\\.(ImmutableCollections\\$.*|Collections\\$(Empty|Singleton).*)");

  /** What gives an instance's parts, if its class lets nobody replace them. */
  private static final Map<Class<?>, Optional<Function<Object, Stream<?>>>> PARTS =
      new ConcurrentReferenceHashMap<>();

  private ImmutableValues() {}

  static boolean includes(@Nullable Object value) {
    return includes(value, 0);
  }

  private static boolean includes(@Nullable Object value, int depth) {
    if (value == null || value instanceof URI || Immutables.isImmutable(value)) {
      return true;
    }
    return depth < MAX_DEPTH
        && PARTS
            .computeIfAbsent(value.getClass(), ImmutableValues::partsOf)
            .filter(parts -> parts.apply(value).allMatch(part -> includes(part, depth + 1)))
            .isPresent();
  }

  private static Optional<Function<Object, Stream<?>>> partsOf(Class<?> type) {
    if (type == Optional.class) {
      return Optional.of(value -> ((Optional<?>) value).stream());
    }
    if (FIXED_COLLECTION.matcher(type.getName()).matches()
        && Collection.class.isAssignableFrom(type)) {
      return Optional.of(value -> ((Collection<?>) value).stream());
    }
    if (FIXED_COLLECTION.matcher(type.getName()).matches() && Map.class.isAssignableFrom(type)) {
      return Optional.of(
          value ->
              Stream.concat(
                  ((Map<?, ?>) value).keySet().stream(), ((Map<?, ?>) value).values().stream()));
    }
    List<Field> fields = new ArrayList<>();
    ReflectionUtils.doWithFields(
        type, fields::add, field -> !Modifier.isStatic(field.getModifiers()));
    boolean fixed =
        !type.isArray()
            && fields.stream()
                .allMatch(
                    field -> Modifier.isFinal(field.getModifiers()) && field.trySetAccessible());
    return fixed
        ? Optional.of(value -> fields.stream().map(field -> ReflectionUtils.getField(field, value)))
        : Optional.empty();
  }
}
