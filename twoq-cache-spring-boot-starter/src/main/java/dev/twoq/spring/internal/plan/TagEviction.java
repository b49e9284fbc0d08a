package dev.twoq.spring.internal.plan;

import dev.twoq.spring.internal.expression.ArgumentExpression;
import dev.twoq.spring.internal.expression.CallExpression;
import dev.twoq.spring.internal.support.Failures;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** A {@code @CacheEvictTag}. */
public final class TagEviction {
  public final AnnotationUsage usage;
  private final List<TagExpression> expressions;

  /** Null unless an expression reads {@code #each}. */
  private final @Nullable ElementsArgument elements;

  TagEviction(AnnotationUsage usage) {
    this.usage = usage;
    boolean hasResult = !usage.comesFirst() && usage.method().getReturnType() != void.class;
    // An argument of that name is meant if there is one.
    boolean named = ArgumentExpression.positions(usage.written()).containsKey("each");
    expressions =
        TagExpression.allOf(usage, named ? null : Object.class, hasResult ? Object.class : null);
    elements =
        !named && expressions.stream().anyMatch(tag -> tag.expression.readsEach())
            ? ElementsArgument.of(usage, null)
            : null;
  }

  public boolean readsResult() {
    return expressions.stream().anyMatch(tag -> tag.expression.readsResult());
  }

  /**
   * Is called before the method, and returns what gives the tags for its result: all that can be
   * had, whatever fails.
   */
  public BiFunction<@Nullable Object, Failures, Set<String>> forCall(
      Object target, @Nullable Object[] arguments) {
    List<@Nullable Object> all = elements == null ? List.of() : elements.copyIn(arguments);
    @Nullable Object[] given = arguments.clone();
    return (result, failures) -> {
      Set<String> tags = new LinkedHashSet<>();
      for (TagExpression tag : expressions) {
        for (Object element :
            elements != null && tag.expression.readsEach() ? all : Collections.singleton(null)) {
          failures.attempt(
              () ->
                  tag.forEach(
                      target,
                      CallExpression.frame(given, element, result),
                      value -> failures.attempt(() -> tags.add(tag.textOf(value)))));
        }
      }
      return tags;
    };
  }
}
