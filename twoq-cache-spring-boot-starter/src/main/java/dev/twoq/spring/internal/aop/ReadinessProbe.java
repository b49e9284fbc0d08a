package dev.twoq.spring.internal.aop;

import java.lang.reflect.AccessibleObject;
import java.lang.reflect.Method;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.TargetClassAware;
import org.springframework.cache.interceptor.CacheInterceptor;
import org.springframework.util.ClassUtils;

/**
 * Finds out whether Spring's interceptor has begun to cache. It does so during start-up, before
 * other beans' {@code afterSingletonsInstantiated} and ours, and has no getter for that. But only
 * from then on does it ask a call's target for its class.
 */
final class ReadinessProbe implements MethodInvocation, TargetClassAware {
  private static final Method UNCACHED = ClassUtils.getMethod(Object.class, "toString");

  private boolean asked;

  private ReadinessProbe() {}

  static boolean isReady(CacheInterceptor springs) throws Throwable {
    ReadinessProbe probe = new ReadinessProbe();
    springs.invoke(probe);
    return probe.asked;
  }

  @Override
  public Class<?> getTargetClass() {
    asked = true;
    return Object.class;
  }

  @Override
  public Method getMethod() {
    return UNCACHED;
  }

  @Override
  public Object[] getArguments() {
    return new Object[0];
  }

  @Override
  public @Nullable Object proceed() {
    return null;
  }

  @Override
  public Object getThis() {
    return this;
  }

  @Override
  public AccessibleObject getStaticPart() {
    return UNCACHED;
  }
}
