package dev.twoq.spring.internal.expression;

import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/** Tells which arguments cannot change after a call. When in doubt it says that one can. */
public final class Immutables {
  private static final int MAX_DEPTH = 4;

  private static final Set<Class<?>> KNOWN =
      Set.of(
          String.class, UUID.class, BigDecimal.class, BigInteger.class, Class.class, Locale.class);

  private static final ClassValue<Boolean> IMMUTABLE =
      new ClassValue<>() {
        @Override
        protected Boolean computeValue(Class<?> type) {
          return isImmutable(type, 0);
        }
      };

  private Immutables() {}

  public static boolean isImmutable(@Nullable Object value) {
    return value == null || IMMUTABLE.get(value.getClass());
  }

  /** A record or a data class counts if all its fields are final and of such types. */
  private static boolean isImmutable(Class<?> type, int depth) {
    if (ClassUtils.isPrimitiveOrWrapper(type)
        || KNOWN.contains(type)
        || Enum.class.isAssignableFrom(type)
        || type.getPackageName().equals("java.time")) {
      return true;
    }
    if (depth > MAX_DEPTH
        || type.isArray()
        || (depth > 0 && !Modifier.isFinal(type.getModifiers()))) {
      return false;
    }
    List<Field> fields = new ArrayList<>();
    ReflectionUtils.doWithFields(
        type, fields::add, field -> !Modifier.isStatic(field.getModifiers()));
    return !fields.isEmpty()
        && fields.stream()
            .allMatch(
                field ->
                    Modifier.isFinal(field.getModifiers())
                        && isImmutable(field.getType(), depth + 1));
  }
}
