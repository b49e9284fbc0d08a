package dev.twoq.spring.internal.interceptor;

import dev.twoq.cache.internal.seam.Found;
import dev.twoq.spring.internal.cache.Fill;
import dev.twoq.spring.internal.cache.LocalCache;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.interceptor.CacheOperationInvoker.ThrowableWrapper;
import org.springframework.util.ObjectUtils;

/**
 * What follows a {@link Shortcut} that has found nothing, where that is only a run of a blocking
 * method and a put into one local cache. If the method fails or returns its result for later, the
 * call goes through Spring's code after all, which takes over the miss and the outcome.
 */
final class PlainMiss {
  private static final ClassValue<Boolean> COMES_LATER =
      new ClassValue<>() {
        @Override
        protected Boolean computeValue(Class<?> type) {
          return CompletableFuture.class.isAssignableFrom(type)
              || (Shape.REACTIVE && Reactive.of(type) != null);
        }
      };

  /** A miss whose method has run. The outcome returns or throws as Spring's invokers do. */
  @SuppressWarnings("ArrayRecordComponent")
  record Begun(Fill fill, @Nullable Object[] arguments, Callable<@Nullable Object> outcome) {}

  private final LocalCache cache;
  private final @Nullable ArgumentExpression unless;

  PlainMiss(LocalCache cache, @Nullable ArgumentExpression unless) {
    this.cache = cache;
    this.unless = unless;
  }

  @Nullable Object serve(
      TwoQInterceptor interceptor,
      Plan plan,
      MethodInvocation invocation,
      Object target,
      Object key)
      throws Throwable {
    Fill fill;
    try {
      Found<Object> found = cache.lookUp(key);
      if (found.state() == Found.State.FRESH) {
        return plan.shape.answer(found.value());
      }
      fill = cache.open(key, found);
      fill.miss.start();
    } catch (RuntimeException forTheErrorHandler) {
      return interceptor.serveMiss(plan, invocation, target, key, null);
    }
    // Later advice may give the invocation others.
    @Nullable Object[] arguments = invocation.getArguments();
    Object result;
    try {
      result = invocation.proceed();
    } catch (Throwable failure) {
      return interceptor.serveMiss(
          plan,
          invocation,
          target,
          key,
          new Begun(
              fill,
              arguments,
              () -> {
                throw new ThrowableWrapper(failure);
              }));
    }
    Object value = ObjectUtils.unwrapOptional(result);
    if (value != null && COMES_LATER.get(value.getClass())) {
      return interceptor.serveMiss(
          plan, invocation, target, key, new Begun(fill, arguments, () -> result));
    }
    try {
      fill.miss.loaded();
      if (unless != null && unless.holds(arguments, value)) {
        fill.reject();
      } else {
        put(interceptor, fill, key, value);
      }
    } finally {
      fill.abandonUnlessPut();
    }
    return result;
  }

  private void put(TwoQInterceptor interceptor, Fill fill, Object key, @Nullable Object value) {
    try {
      cache.complete(fill, value);
    } catch (RuntimeException failure) {
      interceptor.getErrorHandler().handleCachePutError(failure, cache, key, value);
    }
  }
}
