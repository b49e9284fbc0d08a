package dev.twoq.spring.internal.interceptor;

import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** A {@code @CacheEvictTag}. */
final class TagEviction {
  final Site site;
  private final List<TagExpression> expressions;

  /** Null unless an expression reads {@code #each}. */
  private final @Nullable ElementsArgument elements;

  TagEviction(Site site) {
    this.site = site;
    boolean hasResult = !site.comesFirst() && site.method().getReturnType() != void.class;
    // An argument of that name is meant if there is one.
    boolean named = ArgumentExpression.positions(site.written()).containsKey("each");
    expressions =
        TagExpression.allOf(site, named ? null : Object.class, hasResult ? Object.class : null);
    elements =
        !named && expressions.stream().anyMatch(tag -> tag.expression.readsEach())
            ? ElementsArgument.of(site, null)
            : null;
  }

  boolean readsResult() {
    return expressions.stream().anyMatch(tag -> tag.expression.readsResult());
  }

  /**
   * Is called before the method, and returns what gives the tags for its result: all that can be
   * had, whatever fails.
   */
  BiFunction<@Nullable Object, Failures, Set<String>> forCall(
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
