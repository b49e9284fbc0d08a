package dev.twoq.spring.internal.interceptor;

import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache;
import org.springframework.cache.annotation.CacheConfig;
import org.springframework.cache.interceptor.CacheOperation;
import org.springframework.cache.interceptor.CacheOperationInvocationContext;
import org.springframework.cache.interceptor.CacheableOperation;
import org.springframework.cache.interceptor.SimpleCacheResolver;
import org.springframework.cache.interceptor.SimpleKeyGenerator;
import org.springframework.core.ResolvableType;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.util.ClassUtils;

/**
 * What {@code @CacheableEach} and {@code @CacheEvictEach} have in common: the argument with the
 * elements, their keys and the caches.
 */
final class EachKeys {
  final Site site;
  final Class<?> elementType;
  private final int position;
  private final Plan.Step step;
  private final @Nullable CallExpression key;
  private final @Nullable CallExpression condition;

  /** Whether the key is Spring's default for a method with no other argument. */
  private final boolean elementIsKey;

  /** Takes what finds the beans for an operation, as for one of Spring's. */
  EachKeys(Site site, Function<CacheOperation, Plan.Step> steps) {
    this.site = site;
    position = positionIn(site);
    elementType =
        ResolvableType.forMethodParameter(site.method(), position, site.targetClass())
            .as(Iterable.class)
            .getGeneric(0)
            .toClass();
    key = site.expression("key", elementType, null);
    condition = site.expression("condition", elementType, null);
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

  private static int positionIn(Site site) {
    Class<?>[] types = site.method().getParameterTypes();
    List<Integer> collections =
        IntStream.range(0, types.length)
            .filter(i -> types[i] == Iterable.class || Collection.class.isAssignableFrom(types[i]))
            .boxed()
            .toList();
    String named = site.text("each").strip();
    if (named.isEmpty() && collections.size() == 1) {
      return collections.get(0);
    }
    if (named.isEmpty()) {
      throw site.refuse(
          collections.isEmpty()
              ? "needs an argument that is a Collection, List, Set or Iterable"
              : "has "
                  + collections.size()
                  + " arguments that are collections. Name the one with the elements, as in each = \"#p"
                  + collections.get(0)
                  + "\"");
    }
    Integer position =
        named.startsWith("#")
            ? ArgumentExpression.positions(site.written()).get(named.substring(1))
            : null;
    if (position == null || !collections.contains(position)) {
      throw site.refuse(
          "has each = \""
              + named
              + "\", but that must be # and the name of an argument that is a Collection, List, Set or Iterable");
    }
    return position;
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
    CacheableOperation.Builder operation = new CacheableOperation.Builder();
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

  Class<?> argumentType() {
    return site.method().getParameterTypes()[position];
  }

  /**
   * Returns null for a null argument. An {@code Iterable} may allow only one pass, so the method
   * gets a copy.
   */
  @Nullable Collection<?> elementsIn(@Nullable Object[] arguments) {
    if (arguments[position] instanceof Iterable<?> iterable && !(iterable instanceof Collection)) {
      List<@Nullable Object> copy = new ArrayList<>();
      iterable.forEach(copy::add);
      arguments[position] = copy;
    }
    return (Collection<?>) arguments[position];
  }

  @Nullable Object[] with(@Nullable Object[] arguments, @Nullable Object inPlaceOfTheCollection) {
    @Nullable Object[] changed = Arrays.copyOf(arguments, arguments.length, Object[].class);
    changed[position] = inPlaceOfTheCollection;
    return changed;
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
                : step.keyGenerator().generate(target, site.method(), with(arguments, element));
    if (made == null) {
      throw new IllegalArgumentException(
          site + " gives an element the key null, but a key must not be null");
    }
    return made;
  }

  List<Cache> caches(Object target, @Nullable Object[] arguments) {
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
