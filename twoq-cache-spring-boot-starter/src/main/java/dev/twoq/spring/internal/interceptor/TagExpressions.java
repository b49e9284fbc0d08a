package dev.twoq.spring.internal.interceptor;

import dev.twoq.spring.internal.cache.TagNames;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.springframework.expression.EvaluationException;
import org.springframework.util.ObjectUtils;

/** The expressions of a {@code @CacheTag} or {@code @CacheEvictTag}. */
final class TagExpressions {
  private final Site site;
  private final List<CallExpression> expressions;

  /** What each one's errors start with. */
  private final List<String> subjects;

  TagExpressions(Site site, @Nullable Class<?> each, @Nullable Class<?> result) {
    this.site = site;
    expressions =
        Arrays.stream(site.annotation().getStringArray("value"))
            .map(text -> new CallExpression(site, text, each, result))
            .toList();
    subjects =
        expressions.stream().map(expression -> "A tag from " + expression + " of " + site).toList();
    if (expressions.isEmpty()) {
      throw site.refuse("has no expression, but it needs at least one");
    }
  }

  boolean readResult() {
    return expressions.stream().anyMatch(CallExpression::readsResult);
  }

  /** Returns the tags of one entry, or throws at the first that is wrong or too many. */
  List<String> ofEntry(Object target, @Nullable Object[] frame) {
    Set<String> tags = new LinkedHashSet<>();
    for (int i = 0; i < expressions.size(); i++) {
      for (Object value : valuesOf(expressions.get(i), target, frame)) {
        if (value != null
            && tags.add(textOf(value, subjects.get(i)))
            && tags.size() > TagNames.MAX_PER_ENTRY) {
          throw new IllegalArgumentException(
              site
                  + " gives an entry more than "
                  + TagNames.MAX_PER_ENTRY
                  + " tags, which is the most allowed");
        }
      }
    }
    return List.copyOf(tags);
  }

  /**
   * Evicts all the tags that can be had, since the source has changed, and only then throws for any
   * that cannot.
   */
  void evict(Object target, @Nullable Object[] frame, Consumer<Set<String>> eviction) {
    Set<String> tags = new LinkedHashSet<>();
    Failures failures = new Failures();
    for (int i = 0; i < expressions.size(); i++) {
      CallExpression expression = expressions.get(i);
      String subject = subjects.get(i);
      failures.attempt(
          () -> {
            for (Object value : valuesOf(expression, target, frame)) {
              if (value != null) {
                failures.attempt(() -> tags.add(textOf(value, subject)));
              }
            }
          });
    }
    if (!tags.isEmpty()) {
      eviction.accept(tags);
    }
    failures.throwFirst();
  }

  private static Iterable<?> valuesOf(
      CallExpression expression, Object target, @Nullable Object[] frame) {
    Object value;
    try {
      value = expression.value(target, frame);
    } catch (EvaluationException e) {
      if (frame[frame.length - 1] != null || !expression.readsResult()) {
        throw e;
      }
      return List.of();
    }
    if (value instanceof Iterable<?> many) {
      return many;
    }
    return ObjectUtils.isArray(value)
        ? Arrays.asList(ObjectUtils.toObjectArray(value))
        : Collections.singleton(value);
  }

  /** Any other object's text may differ between equal ones, or between instances. */
  private static String textOf(Object value, String subject) {
    if (!(value instanceof CharSequence
        || value instanceof Number
        || value instanceof Enum
        || value instanceof UUID
        || value instanceof Boolean
        || value instanceof Character)) {
      throw new IllegalArgumentException(
          subject
              + " is a "
              + value.getClass().getName()
              + ", but it must be text, a number, an enum, a UUID or a boolean, or a collection of those");
    }
    return TagNames.check(value.toString(), subject);
  }
}
