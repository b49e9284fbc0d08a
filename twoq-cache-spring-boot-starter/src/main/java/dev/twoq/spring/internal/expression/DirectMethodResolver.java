package dev.twoq.spring.internal.expression;

import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.core.MethodParameter;
import org.springframework.core.convert.TypeDescriptor;
import org.springframework.expression.AccessException;
import org.springframework.expression.EvaluationContext;
import org.springframework.expression.MethodExecutor;
import org.springframework.expression.TypedValue;
import org.springframework.expression.spel.support.ReflectiveMethodExecutor;
import org.springframework.expression.spel.support.ReflectiveMethodResolver;
import org.springframework.util.ClassUtils;

/**
 * Lets Spring choose the method, and calls it directly if no argument can need converting. Spring's
 * own executor describes each parameter and the result anew on each call.
 */
final class DirectMethodResolver extends ReflectiveMethodResolver {
  @Override
  public @Nullable MethodExecutor resolve(
      EvaluationContext context, Object target, String name, List<TypeDescriptor> argumentTypes)
      throws AccessException {
    MethodExecutor chosen = super.resolve(context, target, name, argumentTypes);
    return chosen instanceof ReflectiveMethodExecutor springs
            && takesAsTheyAre(springs.getMethod(), argumentTypes)
        ? new Direct(springs.getMethod())
        : chosen;
  }

  /** Spring asks again whenever the arguments have other types. */
  private static boolean takesAsTheyAre(Method method, List<TypeDescriptor> argumentTypes) {
    if (method.isVarArgs()
        || !Modifier.isPublic(method.getDeclaringClass().getModifiers())
        || !method.trySetAccessible()) {
      return false;
    }
    Class<?>[] parameters = method.getParameterTypes();
    for (int i = 0; i < parameters.length; i++) {
      TypeDescriptor given = argumentTypes.get(i);
      if (given == null
          || given.getType() != ClassUtils.resolvePrimitiveIfNecessary(parameters[i])
          || !(given.getType() == String.class || ClassUtils.isPrimitiveWrapper(given.getType()))
          || method.getParameterAnnotations()[i].length > 0) {
        return false;
      }
    }
    return true;
  }

  private static final class Direct implements MethodExecutor {
    private record Described(Class<?> type, TypeDescriptor descriptor) {}

    private final Method method;
    private final TypeDescriptor declared;

    /** That of the last result. It is racy, and safe since a record's fields are final. */
    private @Nullable Described last;

    Direct(Method method) {
      this.method = method;
      declared = new TypeDescriptor(new MethodParameter(method, -1));
    }

    @Override
    public TypedValue execute(
        EvaluationContext context, Object target, @Nullable Object... arguments)
        throws AccessException {
      try {
        Object value = method.invoke(target, arguments);
        return new TypedValue(value, value == null ? declared : describe(value));
      } catch (ReflectiveOperationException | IllegalArgumentException failure) {
        throw new AccessException("Problem invoking method: " + method, failure);
      }
    }

    private TypeDescriptor describe(Object value) {
      Described known = last;
      if (known == null || known.type != value.getClass()) {
        known = new Described(value.getClass(), declared.narrow(value));
        last = known;
      }
      return known.descriptor;
    }
  }
}
