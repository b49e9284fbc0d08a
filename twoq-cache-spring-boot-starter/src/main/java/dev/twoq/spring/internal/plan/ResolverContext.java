package dev.twoq.spring.internal.plan;

import java.lang.reflect.Method;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.interceptor.CacheOperation;
import org.springframework.cache.interceptor.CacheOperationInvocationContext;
import org.springframework.util.ObjectUtils;

/** What a {@link CacheResolver} is told of a call. */
@SuppressWarnings({
  "ArrayRecordComponent",
  "NullAway"
}) // Spring 6 does not declare that arguments may be null.
public record ResolverContext(
    CacheOperation getOperation, Object getTarget, Method getMethod, @Nullable Object[] getArgs)
    implements CacheOperationInvocationContext<CacheOperation> {
  /**
   * Returns the arguments as resolvers, key generators and expressions get them: with any varargs
   * spread.
   */
  public static @Nullable Object[] spread(Method method, @Nullable Object[] arguments) {
    if (!method.isVarArgs()) {
      return arguments;
    }
    int fixed = arguments.length - 1;
    Object[] rest = ObjectUtils.toObjectArray(arguments[fixed]);
    @Nullable Object[] all = Arrays.copyOf(arguments, fixed + rest.length, Object[].class);
    System.arraycopy(rest, 0, all, fixed, rest.length);
    return all;
  }
}
