package dev.twoq.spring.internal.aop;

import dev.twoq.spring.internal.cache.CacheCallContext;
import java.lang.reflect.AccessibleObject;
import java.lang.reflect.Method;
import org.aopalliance.intercept.MethodInterceptor;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;

/**
 * Wraps Spring's interceptor for JCache's annotations, so that the put which follows a {@code
 * CacheResult}'s miss counts as its fill. As a write it would evict the other instances' copies.
 */
record JCacheAdvice(MethodInterceptor springs) implements MethodInterceptor {
  @Override
  public @Nullable Object invoke(MethodInvocation invocation) throws Throwable {
    CacheCallContext outer = CacheCallContext.suspend();
    CacheCallContext own = CacheCallContext.forPlainGetsAndPuts();
    own.resume();
    try {
      return springs.invoke(new OutsideTheContext(invocation));
    } finally {
      CacheCallContext.suspend();
      own.endMisses();
      outer.resume();
    }
  }

  /** What the method itself does with caches is no part of the annotation's work. */
  private record OutsideTheContext(MethodInvocation rest) implements MethodInvocation {
    @Override
    public @Nullable Object proceed() throws Throwable {
      CacheCallContext context = CacheCallContext.suspend();
      try {
        return rest.proceed();
      } finally {
        context.resume();
      }
    }

    @Override
    public Method getMethod() {
      return rest.getMethod();
    }

    @Override
    public Object[] getArguments() {
      return rest.getArguments();
    }

    @Override
    public @Nullable Object getThis() {
      return rest.getThis();
    }

    @Override
    public AccessibleObject getStaticPart() {
      return rest.getStaticPart();
    }
  }
}
