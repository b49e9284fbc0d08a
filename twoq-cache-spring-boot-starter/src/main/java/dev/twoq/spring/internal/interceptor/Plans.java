package dev.twoq.spring.internal.interceptor;

import java.lang.reflect.Method;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.TargetClassAware;
import org.springframework.aop.framework.AopProxyUtils;

/** Finds the {@link Plan} of a call. */
final class Plans {
  private static final int PLACES = 1024;

  private record Key(Method method, Class<?> targetClass) {}

  private final Map<Key, Plan> all = new ConcurrentHashMap<>();

  /**
   * Plans by the identity of their method, which a proxy passes on unchanged. It is racy: what a
   * call needs of a plan is in final fields, and one that has no place here is in the map.
   */
  private final @Nullable Plan[] byIdentity = new Plan[PLACES];

  private final BiFunction<Method, Class<?>, Plan> planner;

  Plans(BiFunction<Method, Class<?>, Plan> planner) {
    this.planner = planner;
  }

  @SuppressWarnings("ReferenceEquality")
  Plan of(Method method, Object target) {
    Plan plan = byIdentity[place(method, target)];
    return plan != null && plan.method == method && plan.targetClass == target.getClass()
        ? plan
        : find(method, target);
  }

  private static int place(Method method, Object target) {
    return (System.identityHashCode(method) ^ target.getClass().hashCode()) & (PLACES - 1);
  }

  /**
   * The planner creates beans, which may call cached methods, so it runs outside the map's locks.
   */
  private Plan find(Method method, Object target) {
    Key key = new Key(method, AopProxyUtils.ultimateTargetClass(target));
    Plan plan = all.get(key);
    if (plan == null) {
      Plan made = planner.apply(method, key.targetClass);
      plan = Objects.requireNonNullElse(all.putIfAbsent(key, made), made);
    }
    // Each of these is written once, or two methods in one place would keep its line moving.
    int place = place(method, target);
    if (byIdentity[place] == null && !(target instanceof TargetClassAware)) {
      byIdentity[place] = plan;
    }
    return plan;
  }
}
