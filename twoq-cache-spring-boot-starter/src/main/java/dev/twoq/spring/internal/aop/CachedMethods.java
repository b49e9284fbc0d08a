package dev.twoq.spring.internal.aop;

import dev.twoq.spring.internal.invocation.CachedMethod;
import dev.twoq.spring.internal.plan.MethodPlan;
import dev.twoq.spring.internal.plan.MethodPlanner;
import java.lang.reflect.Method;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.TargetClassAware;
import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.cache.interceptor.AbstractFallbackCacheOperationSource;

/** Finds the {@link CachedMethod} of a call, and makes it the first time. */
final class CachedMethods {
  private static final int SLOTS = 1024;

  private record Key(Method method, Class<?> targetClass) {}

  private final Map<Key, CachedMethod> all = new ConcurrentHashMap<>();

  /**
   * Methods by the identity of their {@link Method}, which a proxy passes on unchanged. It is racy:
   * what a call needs is in final fields, and a method that has no slot here is in the map.
   */
  private final @Nullable CachedMethod[] byIdentity = new CachedMethod[SLOTS];

  private final MethodPlanner planner;
  private final Function<MethodPlan, CachedMethod> factory;

  /** Any source but one that reads annotations may answer differently from call to call. */
  private final boolean operationsAreFixed;

  CachedMethods(MethodPlanner planner, Function<MethodPlan, CachedMethod> factory) {
    this.planner = planner;
    this.factory = factory;
    operationsAreFixed =
        planner.configured().getCacheOperationSource()
            instanceof AbstractFallbackCacheOperationSource;
  }

  @SuppressWarnings("ReferenceEquality")
  CachedMethod of(Method method, Object target) {
    CachedMethod known = byIdentity[slot(method, target)];
    return known != null
            && known.plan.invoked == method
            && known.plan.targetClass == target.getClass()
        ? known
        : find(method, target);
  }

  private static int slot(Method method, Object target) {
    return (System.identityHashCode(method) ^ target.getClass().hashCode()) & (SLOTS - 1);
  }

  /** Planning creates beans, which may call cached methods, so it runs outside the map's locks. */
  private CachedMethod find(Method method, Object target) {
    Key key = new Key(method, AopProxyUtils.ultimateTargetClass(target));
    CachedMethod known = all.get(key);
    if (known == null
        || !(operationsAreFixed
            || known.plan.isFor(planner.operationsOf(method, key.targetClass)))) {
      known = factory.apply(planner.plan(method, key.targetClass));
      all.put(key, known);
    }
    // A slot is written once, or two methods that share it would keep its cache line moving.
    int slot = slot(method, target);
    if (operationsAreFixed && byIdentity[slot] == null && !(target instanceof TargetClassAware)) {
      byIdentity[slot] = known;
    }
    return known;
  }
}
