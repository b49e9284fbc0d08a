package dev.twoq.spring.internal.plan;

import dev.twoq.spring.annotation.CacheEvictEach;
import dev.twoq.spring.internal.expression.CallExpression;
import dev.twoq.spring.internal.expression.Immutables;
import dev.twoq.spring.internal.expression.ValueClasses;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache;
import org.springframework.cache.annotation.CacheConfig;
import org.springframework.cache.interceptor.CacheEvictOperation;
import org.springframework.cache.interceptor.CacheOperation;
import org.springframework.cache.interceptor.CacheableOperation;
import org.springframework.cache.interceptor.SimpleKeyGenerator;
import org.springframework.core.KotlinDetector;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.util.ClassUtils;

/**
 * What {@code @CacheableEach} and {@code @CacheEvictEach} have in common: the argument with the
 * elements, their keys and the caches.
 */
public final class EachKeys {
  public final AnnotationUsage usage;
  public final ElementsArgument elements;
  private final OperationPlan plan;
  private final @Nullable CallExpression key;
  private final @Nullable CallExpression condition;

  /** Whether the key is Spring's default for a method with no other argument. */
  private final boolean elementIsKey;

  /** Takes what finds the beans for an operation, as for one of Spring's. */
  EachKeys(AnnotationUsage usage, Function<CacheOperation, OperationPlan> planner) {
    this.usage = usage;
    elements = ElementsArgument.of(usage, usage.text("elements"));
    key = usage.expression("key", elements.elementType(), null);
    condition = usage.expression("condition", elements.elementType(), null);
    if (key != null && !key.readsEach()) {
      throw usage.refuse(
          "has the key " + key + ", but a key must read #each, which is one element");
    }
    plan = planner.apply(operationOf(usage));
    if (plan.operation.getCacheNames().isEmpty() && plan.resolvesByName()) {
      throw usage.refuse(
          "names no cache. Name one there or in @CacheConfig, or give a cacheResolver");
    }
    elementIsKey = plan.hasDefaultKeyGenerator() && usage.method().getParameterCount() == 1;
  }

  /** The class's {@code @CacheConfig} fills in what is left out, by Spring's rules. */
  private static CacheOperation operationOf(AnnotationUsage usage) {
    for (List<String> rivals :
        List.of(List.of("key", "keyGenerator"), List.of("cacheManager", "cacheResolver"))) {
      if (rivals.stream().noneMatch(attribute -> usage.text(attribute).isBlank())) {
        throw usage.refuse(
            "has both " + String.join(" and ", rivals) + ", but it may have only one");
      }
    }
    CacheConfig defaults =
        Stream.of(
                ClassUtils.getMostSpecificMethod(usage.method(), usage.targetClass()),
                usage.written())
            .<@Nullable CacheConfig>map(
                method ->
                    AnnotatedElementUtils.findMergedAnnotation(
                        method.getDeclaringClass(), CacheConfig.class))
            .filter(Objects::nonNull)
            .findFirst()
            .orElse(null);
    String[] names = usage.annotation().getStringArray("cacheNames");
    boolean ownCaches =
        defaults == null || !(usage.text("cacheManager") + usage.text("cacheResolver")).isBlank();
    CacheOperation.Builder operation =
        usage.is(CacheEvictEach.class)
            ? new CacheEvictOperation.Builder()
            : new CacheableOperation.Builder();
    operation.setName(usage.toString());
    operation.setCacheNames(names.length > 0 || defaults == null ? names : defaults.cacheNames());
    operation.setKeyGenerator(
        defaults == null || !usage.text("keyGenerator").isBlank()
            ? usage.text("keyGenerator")
            : defaults.keyGenerator());
    operation.setCacheManager(
        defaults == null || ownCaches ? usage.text("cacheManager") : defaults.cacheManager());
    operation.setCacheResolver(
        defaults == null || ownCaches ? usage.text("cacheResolver") : defaults.cacheResolver());
    return operation.build();
  }

  /** Returns the arguments of a call for one element. */
  private @Nullable Object[] asSingle(@Nullable Object[] arguments, @Nullable Object element) {
    return ResolverContext.spread(
        usage.method(), elements.replaced(arguments, ValueClasses.unbox(element)));
  }

  public CacheOperation operation() {
    return plan.operation;
  }

  /** Tells whether each element is its own key. */
  public boolean elementIsKey() {
    return key == null && elementIsKey;
  }

  /** Tells whether all the elements of a call have the same caches. */
  public boolean sharesCaches() {
    return plan.resolvesByName();
  }

  public boolean readsOnlyArguments() {
    return key == null ? plan.hasDefaultKeyGenerator() : key.readsOnlyArguments();
  }

  /** Tells whether an element's key and caches depend only on what cannot change. */
  public boolean isStable(@Nullable Object[] arguments, @Nullable Object element) {
    if (key != null) {
      return plan.resolvesByName()
          && key.readsOnlyImmutables(CallExpression.frame(arguments, element, null));
    }
    @Nullable Object[] single = asSingle(arguments, element);
    int count = single.length - (KotlinDetector.isSuspendingFunction(usage.method()) ? 1 : 0);
    return plan.resolvesByName()
        && plan.hasDefaultKeyGenerator()
        && Arrays.stream(single, 0, count).allMatch(Immutables::isImmutable);
  }

  /** Returns null for an element that fails the condition. */
  @SuppressWarnings("NullAway") // Spring 6 does not declare that arguments may be null.
  public @Nullable Object keyOf(
      Object target, @Nullable Object[] arguments, @Nullable Object element) {
    if (condition != null
        && !condition.holds(target, CallExpression.frame(arguments, element, null))) {
      return null;
    }
    Object made =
        key != null
            ? key.value(target, CallExpression.frame(arguments, element, null))
            : elementIsKey
                ? SimpleKeyGenerator.generateKey(ValueClasses.unbox(element))
                : plan.keyGenerator.generate(target, usage.method(), asSingle(arguments, element));
    if (made == null) {
      throw new IllegalArgumentException(
          usage + " gives an element the key null, but a key must not be null");
    }
    return made;
  }

  /**
   * Returns what gives an element's caches in one call. A resolver of the application's may choose
   * by the element.
   */
  public Function<@Nullable Object, List<Cache>> caches(
      Object target, @Nullable Object[] arguments) {
    if (!plan.resolvesByName()) {
      return element -> resolve(target, asSingle(arguments, element));
    }
    List<Cache> forAll = resolve(target, arguments);
    return element -> forAll;
  }

  private List<Cache> resolve(Object target, @Nullable Object[] arguments) {
    List<Cache> caches =
        List.copyOf(
            plan.resolver.resolveCaches(
                new ResolverContext(plan.operation, target, usage.method(), arguments)));
    if (caches.isEmpty()) {
      throw usage.refuse("has no cache, since its resolver gives none");
    }
    return caches;
  }
}
