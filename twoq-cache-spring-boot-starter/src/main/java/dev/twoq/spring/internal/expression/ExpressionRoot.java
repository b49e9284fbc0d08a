package dev.twoq.spring.internal.expression;

import java.lang.reflect.Method;
import java.util.Collection;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache;

/** What an expression has as {@code #root}. SpEL may call either form of accessor. */
@SuppressWarnings("ArrayRecordComponent")
public record ExpressionRoot(
    Collection<? extends Cache> caches,
    Method method,
    @Nullable Object[] args,
    Object target,
    Class<?> targetClass) {
  public String methodName() {
    return method.getName();
  }

  public Collection<? extends Cache> getCaches() {
    return caches;
  }

  public Method getMethod() {
    return method;
  }

  public String getMethodName() {
    return method.getName();
  }

  public @Nullable Object[] getArgs() {
    return args;
  }

  public Object getTarget() {
    return target;
  }

  public Class<?> getTargetClass() {
    return targetClass;
  }
}
