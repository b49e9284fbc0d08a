package dev.twoq.spring.internal.findings;

import java.lang.reflect.Method;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.core.KotlinDetector;
import org.springframework.core.MethodParameter;
import org.springframework.core.ResolvableType;
import org.springframework.util.ClassUtils;

/** Works out what type of value a method caches, and whether a value has that type. */
public final class ValueTypes {
  private static final int MAX_DEPTH = 4;

  private ValueTypes() {}

  /**
   * Returns the type of what is stored for a method.
   *
   * @param wrapped whether it returns a future or a publisher
   * @param many whether that has many elements, which are stored as a list
   */
  public static ResolvableType of(
      Method method, Class<?> targetClass, boolean wrapped, boolean many) {
    // This knows the result of a suspending function too.
    ResolvableType type =
        ResolvableType.forMethodParameter(
            new MethodParameter(method, -1).withContainingClass(targetClass));
    if (many) {
      return type.getGeneric(0).resolve() == null
          ? ResolvableType.forClass(List.class)
          : ResolvableType.forClassWithGenerics(List.class, type.getGeneric(0));
    }
    boolean holdsValue =
        (wrapped && !KotlinDetector.isSuspendingFunction(method))
            || type.toClass() == Optional.class;
    return holdsValue ? type.getGeneric(0) : type;
  }

  /**
   * Tells whether a caller could use the value as this type. Of a collection it tests the first
   * element.
   */
  public static boolean fits(ResolvableType type, @Nullable Object value) {
    return fits(type, value, 0);
  }

  private static boolean fits(ResolvableType type, @Nullable Object value, int depth) {
    if (value == null || depth > MAX_DEPTH || isVoid(type)) {
      return true;
    }
    if (!ClassUtils.isAssignableValue(type.toClass(), value)) {
      // Kotlin declares a value class as the type that it wraps.
      return isValueClass(value.getClass()) || isValueClass(type.toClass());
    }
    if (value instanceof Collection<?> collection && !collection.isEmpty()) {
      return fits(type.as(Iterable.class).getGeneric(0), collection.iterator().next(), depth + 1);
    }
    if (value instanceof Map<?, ?> map && !map.isEmpty()) {
      Map.Entry<?, ?> first = map.entrySet().iterator().next();
      return fits(type.asMap().getGeneric(0), first.getKey(), depth + 1)
          && fits(type.asMap().getGeneric(1), first.getValue(), depth + 1);
    }
    return true;
  }

  private static boolean isValueClass(Class<?> type) {
    return KotlinDetector.isKotlinPresent() && KotlinDetector.isInlineClass(type);
  }

  public static boolean isVoid(ResolvableType type) {
    return Set.of("void", "java.lang.Void", "kotlin.Unit").contains(type.toClass().getName());
  }
}
