package dev.twoq.spring.internal.plan;

import static java.util.Objects.requireNonNullElse;

import dev.twoq.spring.internal.expression.CallExpression;
import dev.twoq.spring.internal.expression.ValueClasses;
import dev.twoq.spring.internal.tags.TagNames;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.UUID;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.springframework.expression.EvaluationException;
import org.springframework.util.ObjectUtils;

/** One expression of a {@code @CacheTag} or {@code @CacheEvictTag}. */
final class TagExpression {
  final CallExpression expression;

  /** What its errors start with. */
  private final String subject;

  private TagExpression(AnnotationUsage usage, CallExpression expression) {
    this.expression = expression;
    subject = "A tag from " + expression + " of " + usage;
  }

  /**
   * Takes the types of {@code #each} and {@code #result}, or null for one that they cannot read.
   */
  static List<TagExpression> allOf(
      AnnotationUsage usage, @Nullable Class<?> each, @Nullable Class<?> result) {
    String[] texts = usage.annotation().getStringArray("value");
    if (texts.length == 0) {
      throw usage.refuse("has no expression, but it needs at least one");
    }
    return Arrays.stream(texts)
        .map(text -> new TagExpression(usage, new CallExpression(usage, text, each, result)))
        .toList();
  }

  /** Gives each value but null to the action, which can have its {@link #textOf text}. */
  void forEach(Object target, @Nullable Object[] frame, Consumer<Object> action) {
    Object value;
    try {
      value = expression.value(target, frame);
    } catch (EvaluationException e) {
      if (frame[frame.length - 1] == null && expression.readsResult()) {
        return;
      }
      throw new IllegalArgumentException(subject + " cannot be evaluated", e);
    }
    Iterable<?> values =
        value instanceof Iterable<?> many
            ? many
            : ObjectUtils.isArray(value)
                ? Arrays.asList(ObjectUtils.toObjectArray(value))
                : Collections.singleton(value);
    for (Object each : values) {
      if (each != null) {
        action.accept(requireNonNullElse(ValueClasses.unbox(each), each));
      }
    }
  }

  /** Any other object's text may differ between equal ones, or between instances. */
  String textOf(Object value) {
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
