package dev.twoq.spring.internal.interceptor;

import java.lang.reflect.Method;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiFunction;
import org.springframework.aop.TargetClassAware;
import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.aop.support.AopUtils;

/** Finds the {@link Plan} of a call. */
final class Plans {
  /** Most methods have one target class, but an interface's may have hundreds. */
  private record OfMethod(Plan first, boolean plainTarget, Map<Class<?>, Plan> all) {}

  private final Map<Method, OfMethod> byMethod = new ConcurrentHashMap<>();
  private final BiFunction<Method, Class<?>, Plan> planner;

  Plans(BiFunction<Method, Class<?>, Plan> planner) {
    this.planner = planner;
  }

  Plan of(Method method, Object target) {
    OfMethod known = byMethod.get(method);
    return known != null && known.plainTarget && known.first.targetClass == target.getClass()
        ? known.first
        : find(method, target);
  }

  /**
   * The planner creates beans, which may call cached methods, so it runs outside the maps' locks.
   */
  private Plan find(Method method, Object target) {
    Class<?> targetClass = AopProxyUtils.ultimateTargetClass(target);
    OfMethod known = byMethod.get(method);
    Plan plan = known == null ? null : known.all.get(targetClass);
    if (plan != null) {
      return plan;
    }
    Plan made = planner.apply(method, targetClass);
    boolean plain = !(target instanceof TargetClassAware) && !AopUtils.isCglibProxy(target);
    return byMethod
        .computeIfAbsent(method, key -> new OfMethod(made, plain, new ConcurrentHashMap<>()))
        .all
        .computeIfAbsent(targetClass, key -> made);
  }
}
