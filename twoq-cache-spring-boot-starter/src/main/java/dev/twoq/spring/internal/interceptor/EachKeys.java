package dev.twoq.spring.internal.interceptor;

import dev.twoq.spring.annotation.CacheEvictEach;
import java.lang.reflect.Method;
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
import org.springframework.cache.interceptor.CacheOperationInvocationContext;
import org.springframework.cache.interceptor.CacheableOperation;
import org.springframework.cache.interceptor.SimpleCacheResolver;
import org.springframework.cache.interceptor.SimpleKeyGenerator;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.util.ClassUtils;
import org.springframework.util.ObjectUtils;

/**
 * What {@code @CacheableEach} and {@code @CacheEvictEach} have in common: the argument with the
 * elements, their keys and the caches.
 */
final class EachKeys {
  final Site site;
  final ElementsArgument elements;
  private final Plan.Step step;
  private final @Nullable CallExpression key;
  private final @Nullable CallExpression condition;

  /** Whether the key is Spring's default for a method with no other argument. */
  private final boolean elementIsKey;

  /** Takes what finds the beans for an operation, as for one of Spring's. */
  EachKeys(Site site, Function<CacheOperation, Plan.Step> steps) {
    this.site = site;
    elements = ElementsArgument.of(site, site.text("elements"));
    key = site.expression("key", elements.elementType(), null);
    condition = site.expression("condition", elements.elementType(), null);
    if (key != null && !key.readsEach()) {
      throw site.refuse("has the key " + key + ", but a key must read #each, which is one element");
    }
    step = steps.apply(operationOf(site));
    if (step.operation().getCacheNames().isEmpty()
        && step.resolver().getClass() == SimpleCacheResolver.class) {
      throw site.refuse(
          "names no cache. Name one there or in @CacheConfig, or give a cacheResolver");
    }
    elementIsKey =
        step.keyGenerator().getClass() == SimpleKeyGenerator.class
            && site.method().getParameterCount() == 1;
  }

  /** The class's {@code @CacheConfig} fills in what is left out, by Spring's rules. */
  private static CacheOperation operationOf(Site site) {
    for (List<String> rivals :
        List.of(List.of("key", "keyGenerator"), List.of("cacheManager", "cacheResolver"))) {
      if (rivals.stream().noneMatch(attribute -> site.text(attribute).isBlank())) {
        throw site.refuse(
            "has both " + String.join(" and ", rivals) + ", but it may have only one");
      }
    }
    CacheConfig defaults =
        Stream.of(
                ClassUtils.getMostSpecificMethod(site.method(), site.targetClass()), site.written())
            .<@Nullable CacheConfig>map(
                method ->
                    AnnotatedElementUtils.findMergedAnnotation(
                        method.getDeclaringClass(), CacheConfig.class))
            .filter(Objects::nonNull)
            .findFirst()
            .orElse(null);
    String[] names = site.annotation().getStringArray("cacheNames");
    boolean ownCaches =
        defaults == null || !(site.text("cacheManager") + site.text("cacheResolver")).isBlank();
    CacheOperation.Builder operation =
        site.is(CacheEvictEach.class)
            ? new CacheEvictOperation.Builder()
            : new CacheableOperation.Builder();
    operation.setName(site.toString());
    operation.setCacheNames(names.length > 0 || defaults == null ? names : defaults.cacheNames());
    operation.setKeyGenerator(
        defaults == null || !site.text("keyGenerator").isBlank()
            ? site.text("keyGenerator")
            : defaults.keyGenerator());
    operation.setCacheManager(
        defaults == null || ownCaches ? site.text("cacheManager") : defaults.cacheManager());
    operation.setCacheResolver(
        defaults == null || ownCaches ? site.text("cacheResolver") : defaults.cacheResolver());
    return operation.build();
  }

  /**
   * Returns the arguments of a call for one element, with any varargs spread as Spring spreads
   * them.
   */
  private @Nullable Object[] asSingle(@Nullable Object[] arguments, @Nullable Object element) {
    @Nullable Object[] single = elements.replaced(arguments, element);
    if (!site.method().isVarArgs()) {
      return single;
    }
    Object[] rest = ObjectUtils.toObjectArray(single[single.length - 1]);
    @Nullable Object[] spread = Arrays.copyOf(single, single.length - 1 + rest.length);
    System.arraycopy(rest, 0, spread, single.length - 1, rest.length);
    return spread;
  }

  /** Returns null for an element that fails the condition. */
  @SuppressWarnings("NullAway") // Spring 6 does not declare that arguments may be null.
  @Nullable Object keyOf(Object target, @Nullable Object[] arguments, @Nullable Object element) {
    if (condition != null
        && !condition.holds(target, CallExpression.frame(arguments, element, null))) {
      return null;
    }
    Object made =
        key != null
            ? key.value(target, CallExpression.frame(arguments, element, null))
            : elementIsKey
                ? SimpleKeyGenerator.generateKey(element)
                : step.keyGenerator().generate(target, site.method(), asSingle(arguments, element));
    if (made == null) {
      throw new IllegalArgumentException(
          site + " gives an element the key null, but a key must not be null");
    }
    return made;
  }

  /**
   * Returns what gives an element's caches in one call. A resolver of the application's may choose
   * by the element.
   */
  Function<@Nullable Object, List<Cache>> caches(Object target, @Nullable Object[] arguments) {
    if (step.resolver().getClass() != SimpleCacheResolver.class) {
      return element -> resolve(target, asSingle(arguments, element));
    }
    List<Cache> forAll = resolve(target, arguments);
    return element -> forAll;
  }

  private List<Cache> resolve(Object target, @Nullable Object[] arguments) {
    List<Cache> caches =
        List.copyOf(
            step.resolver()
                .resolveCaches(new Resolving(step.operation(), target, site.method(), arguments)));
    if (caches.isEmpty()) {
      throw site.refuse("has no cache, since its resolver gives none");
    }
    return caches;
  }

  @SuppressWarnings({"ArrayRecordComponent", "NullAway"}) // As above.
  private record Resolving(
      CacheOperation getOperation, Object getTarget, Method getMethod, @Nullable Object[] getArgs)
      implements CacheOperationInvocationContext<CacheOperation> {}
}
