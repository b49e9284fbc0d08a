package dev.twoq.spring.internal.checks;

import static java.util.Objects.requireNonNull;

import dev.twoq.spring.internal.plan.ExtensionOperations;
import dev.twoq.spring.internal.plan.MethodPlanner;
import java.lang.annotation.Annotation;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.support.AopUtils;
import org.springframework.cache.annotation.CacheEvict;
import org.springframework.cache.annotation.CachePut;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.cache.annotation.Caching;
import org.springframework.cache.interceptor.CacheEvictOperation;
import org.springframework.cache.interceptor.CacheOperation;
import org.springframework.cache.interceptor.CachePutOperation;
import org.springframework.cache.interceptor.SimpleCacheResolver;
import org.springframework.cache.interceptor.SimpleKeyGenerator;
import org.springframework.core.ResolvableType;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.expression.spel.SpelNode;
import org.springframework.util.ReflectionUtils;

/**
 * The annotated methods of one bean class.
 *
 * @param behindInterfaces whether its proxy is made of interfaces, and so reaches final methods too
 */
record BeanUses(Class<?> type, boolean behindInterfaces, List<CacheUse> all) {
  /** Stands for the caches of an eviction by tag, or of a resolver. */
  static final String ANY_CACHE = "*";

  private static final List<Class<? extends Annotation>> SPRINGS =
      List.of(Cacheable.class, CachePut.class, CacheEvict.class, Caching.class);

  /** Takes whether the class has any of this library's own annotations. */
  static BeanUses of(
      Class<?> type, boolean behindInterfaces, boolean extended, MethodPlanner planner) {
    List<CacheUse> uses = new ArrayList<>();
    for (Method method : methodsOf(type)) {
      Collection<CacheOperation> operations = planner.operationsOf(method, type);
      if (operations.isEmpty() && !extended) {
        continue;
      }
      MethodKeys keys = new MethodKeys(method, type);
      for (CacheOperation operation : operations) {
        add(uses, keys, operation, true, keyOf(operation, keys, planner), planner);
      }
      if (extended) {
        addOwn(uses, keys, planner.extensionsOf(method, type), planner);
      }
    }
    BeanUses bean = new BeanUses(type, behindInterfaces, uses);
    // An annotation on the class is not meant for its private methods.
    uses.removeIf(
        use ->
            use.operation() != null
                && bean.barringModifiers(use.method()) != 0
                && SPRINGS.stream()
                    .noneMatch(own -> AnnotatedElementUtils.hasAnnotation(use.method(), own)));
    // A generic method is listed beside its override, whose annotations it gets but not its
    // parameters.
    uses.removeIf(
        use ->
            use.method().getDeclaringClass() != type
                && !Proxy.isProxyClass(type)
                && !AopUtils.getMostSpecificMethod(use.method(), type).equals(use.method()));
    // So that the findings are the same at each start.
    uses.sort(
        Comparator.comparing((CacheUse use) -> use.method().getName())
            .thenComparing(use -> use.method().getParameterCount()));
    return bean;
  }

  /** Returns those of a method's modifiers that keep the proxy from intercepting it. */
  int barringModifiers(Method method) {
    return method.getModifiers()
        & (Modifier.PRIVATE | Modifier.STATIC | (behindInterfaces ? 0 : Modifier.FINAL));
  }

  private static Collection<Method> methodsOf(Class<?> type) {
    if (type.isInterface() || Proxy.isProxyClass(type)) {
      return Stream.of(type.isInterface() ? new Class<?>[] {type} : type.getInterfaces())
          .flatMap(each -> Stream.of(each.getMethods()))
          .filter(method -> !method.isSynthetic())
          .distinct()
          .toList();
    }
    return List.of(
        ReflectionUtils.getUniqueDeclaredMethods(type, ReflectionUtils.USER_DECLARED_METHODS));
  }

  private static void addOwn(
      List<CacheUse> uses, MethodKeys method, ExtensionOperations own, MethodPlanner planner) {
    Stream.concat(Stream.ofNullable(own.each()).map(plan -> plan.keys), own.evictedKeys().stream())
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
                    planner));
    if (!own.evictedTags().isEmpty()) {
      uses.add(new CacheUse(CacheUse.Kind.EVICT, method, ANY_CACHE, "", false, null, null));
    }
  }

  private static void add(
      List<CacheUse> uses,
      MethodKeys method,
      CacheOperation operation,
      boolean springs,
      @Nullable KeyShape key,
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
              springs ? operation : null));
    }
  }

  private static @Nullable KeyShape keyOf(
      CacheOperation operation, MethodKeys keys, MethodPlanner planner) {
    if (operation instanceof CacheEvictOperation evict && evict.isCacheWide()) {
      return null;
    }
    if (!operation.getKey().isBlank()) {
      SpelNode key = MethodKeys.parse(operation.getKey());
      // An eviction's #result may still be an Optional or a future.
      return key == null
          ? KeyShape.UNKNOWN
          : keys.shapeOf(
              key,
              operation instanceof CachePutOperation ? keys.valueType : () -> ResolvableType.NONE);
    }
    boolean byDefault =
        operation.getKeyGenerator().isBlank()
            && planner.configured().getKeyGenerator().getClass() == SimpleKeyGenerator.class;
    return byDefault ? keys.defaultKey() : KeyShape.UNKNOWN;
  }
}
