package dev.twoq.spring.internal.interceptor;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A method's {@code @CacheableEach}. */
final class EachPlan {
  final EachKeys keys;
  final EachResult result;
  final @Nullable CallExpression unless;
  final boolean cachesAbsent;
  final boolean sync;
  private final boolean takesList;

  EachPlan(EachKeys keys) {
    this.keys = keys;
    Site site = keys.site;
    Class<?> argument = site.method().getParameterTypes()[keys.elements.position()];
    takesList = argument.isAssignableFrom(ArrayList.class);
    if (!takesList && !argument.isAssignableFrom(LinkedHashSet.class)) {
      throw site.refuse(
          "takes a "
              + argument.getName()
              + ", but it must take a Collection, List, Set or Iterable");
    }
    result = new EachResult(site);
    unless = site.expression("unless", keys.elements.elementType(), result.valueType);
    cachesAbsent = site.annotation().getBoolean("cacheAbsent");
    sync = site.annotation().getBoolean("sync");
  }

  /** Returns a call's arguments with only these elements. */
  @Nullable Object[] asking(@Nullable Object[] arguments, List<@Nullable Object> elements) {
    return keys.elements.replaced(
        arguments, takesList ? new ArrayList<>(elements) : new LinkedHashSet<>(elements));
  }
}
