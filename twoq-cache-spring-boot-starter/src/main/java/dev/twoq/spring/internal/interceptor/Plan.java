package dev.twoq.spring.internal.interceptor;

import java.lang.reflect.Method;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.interceptor.CacheOperation;
import org.springframework.cache.interceptor.CachePutOperation;
import org.springframework.cache.interceptor.CacheResolver;
import org.springframework.cache.interceptor.CacheableOperation;
import org.springframework.cache.interceptor.KeyGenerator;
import org.springframework.core.KotlinDetector;

/** What is the same in every call of one method on one class, worked out once. */
final class Plan {
  /**
   * One annotation, with its beans.
   *
   * @param metadata Spring's own record of the same, whose type only an interceptor can name
   */
  record Step(
      CacheOperation operation,
      KeyGenerator keyGenerator,
      CacheResolver resolver,
      Object metadata) {}

  final Method method;
  final Class<?> targetClass;
  final List<Step> steps;
  final OwnAnnotations own;

  /** Whether there is more to a call than Spring's annotations and their tags. */
  final boolean goesBeyondSpring;

  final Shape shape;
  final boolean suspends;

  /** Whether the annotation says {@code sync = true}. */
  final boolean sync;

  /** False beside a {@code @CachePut}, for which no other value can stand in for a run. */
  final boolean onlyReads;

  final @Nullable Shortcut shortcut;

  volatile boolean refreshesInBackground;

  Plan(Method method, Class<?> targetClass, List<Step> steps, OwnAnnotations own) {
    this.own = own;
    goesBeyondSpring = own.each() != null || own.evictions() != null;
    this.method = method;
    this.targetClass = targetClass;
    this.steps = steps;
    shape = Shape.of(method);
    suspends = KotlinDetector.isSuspendingFunction(method);
    sync =
        steps.stream()
            .anyMatch(step -> step.operation instanceof CacheableOperation read && read.isSync());
    onlyReads = steps.stream().noneMatch(step -> step.operation instanceof CachePutOperation);
    refreshesInBackground = onlyReads;
    // Without sync, Spring answers a suspending function's hit with the bare value.
    Shape ofHit = suspends && !sync ? new Shape.Blocking(false) : shape;
    shortcut =
        steps.size() == 1
            ? Shortcut.of(method, targetClass, steps.get(0), ofHit, own.tagger() != null)
            : null;
  }

  /** Tells whether the caches are called on threads that must not wait. */
  boolean isAsync() {
    return shape.isAsync() && !suspends;
  }

  @SuppressWarnings("ReferenceEquality") // Operations compare by building their text.
  @Nullable Step stepFor(CacheOperation operation) {
    for (Step step : steps) {
      if (step.operation == operation) {
        return step;
      }
    }
    return null;
  }
}
