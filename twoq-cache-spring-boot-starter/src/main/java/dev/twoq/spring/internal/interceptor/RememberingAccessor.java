package dev.twoq.spring.internal.interceptor;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.springframework.expression.AccessException;
import org.springframework.expression.EvaluationContext;
import org.springframework.expression.PropertyAccessor;
import org.springframework.expression.spel.support.ReflectivePropertyAccessor;

/**
 * Spring's reflective accessor, which would find the getter anew for each read. This keeps what it
 * found for each exact class.
 */
final class RememberingAccessor extends ReflectivePropertyAccessor {
  /** Beyond these, Spring's own search is as fast. */
  private static final int MOST = 16;

  private record Known(Class<?> type, String name, PropertyAccessor accessor) {}

  private volatile Known[] known = {};

  private @Nullable PropertyAccessor find(@Nullable Object target, String name) {
    if (target != null) {
      for (Known each : known) {
        if (each.type == target.getClass() && each.name.equals(name)) {
          return each.accessor;
        }
      }
    }
    return null;
  }

  @Override
  public boolean canRead(EvaluationContext context, @Nullable Object target, String name)
      throws AccessException {
    return find(target, name) != null || super.canRead(context, target, name);
  }

  @Override
  public PropertyAccessor createOptimalAccessor(
      EvaluationContext context, @Nullable Object target, String name) {
    PropertyAccessor accessor = find(target, name);
    if (accessor != null) {
      return accessor;
    }
    accessor = super.createOptimalAccessor(context, target, name);
    Known[] before = known;
    // The properties of a Class depend on which class it is.
    if (target != null && !(target instanceof Class) && before.length < MOST) {
      Known[] more = Arrays.copyOf(before, before.length + 1);
      more[before.length] = new Known(target.getClass(), name, accessor);
      known = more;
    }
    return accessor;
  }
}
