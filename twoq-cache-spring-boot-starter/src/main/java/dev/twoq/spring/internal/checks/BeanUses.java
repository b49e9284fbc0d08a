package dev.twoq.spring.internal.checks;

import static java.util.Objects.requireNonNull;

import dev.twoq.spring.internal.plan.AnnotationUsage;
import dev.twoq.spring.internal.plan.EachPlan;
import dev.twoq.spring.internal.plan.ExtensionOperations;
import dev.twoq.spring.internal.plan.MethodPlan;
import dev.twoq.spring.internal.plan.MethodPlanner;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.interceptor.CacheEvictOperation;
import org.springframework.cache.interceptor.CacheOperation;
import org.springframework.cache.interceptor.CachePutOperation;
import org.springframework.cache.interceptor.SimpleCacheResolver;
import org.springframework.cache.interceptor.SimpleKeyGenerator;
import org.springframework.core.ResolvableType;
import org.springframework.expression.spel.SpelNode;
import org.springframework.util.ReflectionUtils;

/**
 * The annotated methods of one bean class.
 *
 * @param behindInterfaces whether its proxy is made of interfaces, and so reaches final methods too
 */
record BeanUses(Class<?> type, boolean behindInterfaces, Map<Method, List<CacheUse>> byMethod) {
  /** Stands for the caches of an eviction by tag, or of a resolver. */
  static final String ANY_CACHE = "*";

  static BeanUses of(Class<?> type, boolean behindInterfaces, MethodPlanner planner) {
    Map<Method, List<CacheUse>> byMethod = new LinkedHashMap<>();
    for (Method method : methodsOf(type)) {
      List<CacheUse> uses = usesOf(method, type, planner);
      if (!uses.isEmpty()) {
        byMethod.put(method, uses);
      }
    }
    return new BeanUses(type, behindInterfaces, byMethod);
  }

  /** They are sorted, so that the findings are the same at each start. */
  private static List<Method> methodsOf(Class<?> type) {
    Stream<Method> all =
        type.isInterface() || Proxy.isProxyClass(type)
            ? Stream.concat(
                    Stream.of(type).filter(Class::isInterface), Stream.of(type.getInterfaces()))
                .flatMap(each -> Stream.of(each.getMethods()))
                .distinct()
            : Stream.of(
                ReflectionUtils.getUniqueDeclaredMethods(
                    type, ReflectionUtils.USER_DECLARED_METHODS));
    return all.filter(method -> !method.isSynthetic())
        .sorted(Comparator.comparing(Method::getName).thenComparing(Method::getParameterCount))
        .toList();
  }

  private static List<CacheUse> usesOf(Method method, Class<?> type, MethodPlanner planner) {
    List<CacheUse> uses = new ArrayList<>();
    for (CacheOperation operation : planner.operationsOf(method, type)) {
      ResolvableType value = MethodPlan.valueTypeOf(method, type);
      add(
          uses,
          method,
          operation,
          true,
          keyOf(operation, new MethodKeys(method, type), value, planner),
          value,
          planner);
    }
    if (method.getDeclaredAnnotations().length > 0
        || type.getInterfaces().length > 0
        || type.getSuperclass() != Object.class) {
      addOwn(uses, method, type, planner);
    }
    return uses;
  }

  private static void addOwn(
      List<CacheUse> uses, Method method, Class<?> type, MethodPlanner planner) {
    if (!AnnotationUsage.anyOn(method, type)) {
      return;
    }
    ExtensionOperations own = planner.extensionsOf(method, type);
    EachPlan each = own.each();
    Stream.concat(Stream.ofNullable(each).map(plan -> plan.keys), own.evictedKeys().stream())
        .forEach(
            keys ->
                add(
                    uses,
                    method,
                    keys.operation(),
                    false,
                    keys.elementIsKey()
                        ? KeyShape.of(keys.elements.elementType(), null)
                        : KeyShape.UNKNOWN,
                    ResolvableType.NONE,
                    planner));
    if (!own.evictedTags().isEmpty()) {
      uses.add(
          new CacheUse(
              CacheUse.Kind.EVICT, method, ANY_CACHE, "", false, null, ResolvableType.NONE, null));
    }
  }

  private static void add(
      List<CacheUse> uses,
      Method method,
      CacheOperation operation,
      boolean springs,
      @Nullable KeyShape key,
      ResolvableType value,
      MethodPlanner planner) {
    CacheUse.Kind kind =
        operation instanceof CacheEvictOperation
            ? CacheUse.Kind.EVICT
            : operation instanceof CachePutOperation ? CacheUse.Kind.PUT : CacheUse.Kind.READ;
    boolean byName =
        operation.getCacheResolver().isBlank()
            && (!operation.getCacheManager().isBlank()
                || requireNonNull(planner.configured().getCacheResolver()).getClass()
                    == SimpleCacheResolver.class);
    for (String cache :
        operation.getCacheNames().isEmpty() ? Set.of(ANY_CACHE) : operation.getCacheNames()) {
      uses.add(
          new CacheUse(
              kind,
              method,
              cache,
              operation.getCacheManager(),
              byName,
              key,
              value,
              springs ? operation : null));
    }
  }

  private static @Nullable KeyShape keyOf(
      CacheOperation operation, MethodKeys keys, ResolvableType value, MethodPlanner planner) {
    if (operation instanceof CacheEvictOperation evict && evict.isCacheWide()) {
      return null;
    }
    if (!operation.getKey().isBlank()) {
      SpelNode key = MethodKeys.parse(operation.getKey());
      // An eviction's #result may still be an Optional or a future.
      return key == null
          ? KeyShape.UNKNOWN
          : keys.shapeOf(key, operation instanceof CachePutOperation ? value : ResolvableType.NONE);
    }
    boolean byDefault =
        operation.getKeyGenerator().isBlank()
            && planner.configured().getKeyGenerator().getClass() == SimpleKeyGenerator.class;
    return byDefault ? keys.defaultKey() : KeyShape.UNKNOWN;
  }

  Stream<CacheUse> all() {
    return byMethod.values().stream().flatMap(List::stream);
  }
}
