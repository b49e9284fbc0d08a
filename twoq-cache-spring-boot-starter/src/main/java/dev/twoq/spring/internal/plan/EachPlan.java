package dev.twoq.spring.internal.plan;

import dev.twoq.spring.internal.expression.CallExpression;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A method's {@code @CacheableEach}. */
public final class EachPlan {
  public final EachKeys keys;
  public final EachResult result;
  private final @Nullable CallExpression unless;
  public final boolean cachesAbsent;
  public final boolean sync;
  private final boolean takesList;

  EachPlan(EachKeys keys) {
    this.keys = keys;
    AnnotationUsage usage = keys.usage;
    Class<?> argument = usage.method().getParameterTypes()[keys.elements.position()];
    takesList = argument.isAssignableFrom(ArrayList.class);
    if (!takesList && !argument.isAssignableFrom(LinkedHashSet.class)) {
      throw usage.refuse(
          "takes a "
              + argument.getName()
              + ", but it must take a Collection, List, Set or Iterable");
    }
    result = new EachResult(usage);
    unless = usage.expression("unless", keys.elements.elementType(), result.valueType);
    cachesAbsent = usage.annotation().getBoolean("cacheAbsent");
    sync = usage.annotation().getBoolean("sync");
  }

  /** Returns a call's arguments with only these elements. */
  public @Nullable Object[] asking(@Nullable Object[] arguments, List<@Nullable Object> elements) {
    return keys.elements.replaced(
        arguments, takesList ? new ArrayList<>(elements) : new LinkedHashSet<>(elements));
  }

  /** Tells whether {@code unless} keeps an element's value out of the cache. */
  public boolean rejects(
      Object target,
      @Nullable Object[] arguments,
      @Nullable Object element,
      @Nullable Object value) {
    return unless != null && unless.holds(target, CallExpression.frame(arguments, element, value));
  }
}
