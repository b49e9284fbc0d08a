package dev.twoq.spring.internal.plan;

import dev.twoq.spring.internal.expression.CallExpression;
import dev.twoq.spring.internal.expression.ValueClasses;
import dev.twoq.spring.internal.result.ResultAdapters;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import org.springframework.core.ResolvableType;
import org.springframework.util.CollectionUtils;

/** Takes the result of a {@code @CacheableEach} method apart, and puts its caller's together. */
public final class EachResult {
  private static final String ALLOWED =
      "a Map, List, Set, Collection or Iterable, or a CompletableFuture or Mono of one";

  public final Class<?> valueType;
  private final AnnotationUsage usage;
  private final boolean isMap;
  private final boolean isList;

  /** Null for a map. */
  private final @Nullable CallExpression resultKey;

  private final AtomicBoolean warned = new AtomicBoolean();

  /**
   * What the method has given.
   *
   * @param exact false if it had a value for something that was not asked, which may be another
   *     spelling of an element that it seems to lack
   */
  public record Parts(Map<@Nullable Object, @Nullable Object> values, boolean exact) {}

  EachResult(AnnotationUsage usage) {
    this.usage = usage;
    ResolvableType declared = usage.resultType();
    Class<?> type = declared.toClass();
    isMap = Map.class.isAssignableFrom(type) && type.isAssignableFrom(LinkedHashMap.class);
    isList = Iterable.class.isAssignableFrom(type) && type.isAssignableFrom(ArrayList.class);
    boolean isSet =
        Iterable.class.isAssignableFrom(type) && type.isAssignableFrom(LinkedHashSet.class);
    boolean stream = ResultAdapters.of(usage.method()).isMultiValue();
    if (stream || !(isMap || isList || isSet)) {
      throw usage.refuse(
          "returns "
              + usage.method().getGenericReturnType().getTypeName()
              + ", but it must return "
              + ALLOWED);
    }
    valueType =
        (isMap ? declared.asMap().getGeneric(1) : declared.as(Iterable.class).getGeneric(0))
            .toClass();
    if (valueType == Optional.class) {
      throw usage.refuse(
          "has values that are Optional, but they must be plain, as @Cacheable stores them. Leave out those that are absent");
    }
    resultKey = usage.expression("resultKey", null, valueType);
    if (isMap ? resultKey != null : resultKey == null || !resultKey.readsResult()) {
      throw usage.refuse(
          isMap
              ? "has a resultKey, but that is only for a method that returns no Map"
              : "returns no Map, so it needs a resultKey that gives the element which a value is for, as in resultKey = \"#result.id\"");
    }
  }

  public Parts split(
      Object target,
      @Nullable Object[] arguments,
      List<@Nullable Object> asked,
      @Nullable Object result) {
    Map<?, ?> given =
        result == null
            ? Map.of()
            : resultKey == null
                ? (Map<?, ?>) result
                : byKey(resultKey, target, arguments, (Iterable<?>) result);
    Map<@Nullable Object, @Nullable Object> values = CollectionUtils.newHashMap(given.size());
    for (Object element : asked) {
      // Some maps refuse to be asked for null.
      Object key = resultKey == null ? element : ValueClasses.unbox(element);
      if (key != null && given.containsKey(key)) {
        values.put(element, given.get(key));
      }
    }
    if (values.size() < given.size() && asked.contains(null)) {
      given.forEach(
          (key, value) -> {
            if (key == null) {
              values.put(null, value);
            }
          });
    }
    boolean surplus = values.size() < given.size();
    if (surplus) {
      checkSurplus(given.keySet(), asked);
    }
    return new Parts(values, result != null && !surplus);
  }

  private Map<?, ?> byKey(
      CallExpression key, Object target, @Nullable Object[] arguments, Iterable<?> result) {
    Map<@Nullable Object, Object> values = new HashMap<>();
    for (Object value : result) {
      Object other =
          value == null
              ? null
              : values.put(
                  ValueClasses.unbox(
                      key.value(target, CallExpression.frame(arguments, null, value))),
                  value);
      if (other != null && !other.equals(value)) {
        throw usage.refuse(
            "has got two values with the same "
                + key
                + ", but there must be one for each element. Return a Map of lists");
      }
    }
    return values;
  }

  /** Keys of another type, such as Integer for Long, would make every element seem absent. */
  private void checkSurplus(Set<?> keys, List<@Nullable Object> asked) {
    List<Class<?>> types =
        asked.stream()
            .map(element -> resultKey == null ? element : ValueClasses.unbox(element))
            .filter(Objects::nonNull)
            .<Class<?>>map(Object::getClass)
            .distinct()
            .toList();
    if (!types.isEmpty()
        && keys.stream()
            .noneMatch(
                key ->
                    key != null
                        && types.stream()
                            .anyMatch(
                                type ->
                                    type.isInstance(key)
                                        || key.getClass().isAssignableFrom(type)))) {
      Object any = keys.iterator().next();
      throw usage.refuse(
          "was asked for elements of "
              + types.get(0)
              + " and has got values for "
              + (any == null ? null : any.getClass())
              + ", but the keys of its result must equal the elements");
    }
    if (!warned.getAndSet(true)) {
      LogFactory.getLog("dev.twoq.spring")
          .warn(
              usage
                  + " has got a value whose key equals none of the elements that it asked for. Such values are left out of the result");
    }
  }

  /** Takes a value or null for each element. */
  public Object join(List<@Nullable Object> elements, @Nullable Object[] values) {
    if (isMap) {
      Map<@Nullable Object, Object> map = CollectionUtils.newLinkedHashMap(values.length);
      for (int i = 0; i < values.length; i++) {
        Object value = values[i];
        if (value != null) {
          map.put(elements.get(i), value);
        }
      }
      return map;
    }
    Collection<Object> all = isList ? new ArrayList<>(values.length) : new LinkedHashSet<>();
    for (Object value : values) {
      if (value != null) {
        all.add(value);
      }
    }
    return all;
  }
}
