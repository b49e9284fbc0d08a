package dev.twoq.spring.internal.expression;

import java.lang.reflect.Method;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.core.KotlinDetector;
import org.springframework.util.ReflectionUtils;

/**
 * Kotlin passes a value class as the value inside it, but boxes it in a collection. An element is
 * unboxed, so that it gives the key and tags that it would as an argument.
 */
public final class ValueClasses {
  private static final ClassValue<Optional<Method>> UNBOX =
      new ClassValue<>() {
        @Override
        protected Optional<Method> computeValue(Class<?> type) {
          return Optional.ofNullable(
                  KotlinDetector.isKotlinType(type)
                      ? ReflectionUtils.findMethod(type, "unbox-impl")
                      : null)
              .filter(Method::trySetAccessible);
        }
      };

  private ValueClasses() {}

  public static @Nullable Object unbox(@Nullable Object value) {
    Method unbox =
        value == null || !KotlinDetector.isKotlinPresent()
            ? null
            : UNBOX.get(value.getClass()).orElse(null);
    return unbox == null ? value : ReflectionUtils.invokeMethod(unbox, value);
  }
}
