package dev.twoq.spring.internal.plan;

import dev.twoq.spring.annotation.CacheEvictEach;
import dev.twoq.spring.annotation.CacheEvictTag;
import dev.twoq.spring.annotation.CacheTag;
import dev.twoq.spring.annotation.CacheableEach;
import dev.twoq.spring.internal.expression.CallExpression;
import dev.twoq.spring.internal.expression.ExpressionOwner;
import dev.twoq.spring.internal.result.ResultAdapters;
import java.lang.annotation.Annotation;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.support.AopUtils;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.core.BridgeMethodResolver;
import org.springframework.core.KotlinDetector;
import org.springframework.core.MethodParameter;
import org.springframework.core.ResolvableType;
import org.springframework.core.annotation.AnnotationUtils;
import org.springframework.core.annotation.MergedAnnotation;
import org.springframework.core.annotation.MergedAnnotationPredicates;
import org.springframework.core.annotation.MergedAnnotations;
import org.springframework.util.ClassUtils;

/**
 * One of this library's annotations on a method of a bean.
 *
 * @param method as it is called, which decides the types
 */
public record AnnotationUsage(
    MergedAnnotation<?> annotation, Method method, Class<?> targetClass, BeanFactory beans)
    implements ExpressionOwner {
  private static final List<Class<? extends Annotation>> TYPES =
      List.of(CacheableEach.class, CacheEvictEach.class, CacheTag.class, CacheEvictTag.class);

  public static boolean mayBeIn(Class<?> type) {
    return AnnotationUtils.isCandidateClass(type, TYPES);
  }

  public static boolean anyOn(Method invoked, Class<?> targetClass) {
    return !annotationsOn(invoked, targetClass).isEmpty();
  }

  /** Returns those that a method has or inherits. */
  public static List<AnnotationUsage> allOn(
      Method invoked, Class<?> targetClass, BeanFactory beans) {
    Method method = BridgeMethodResolver.findBridgedMethod(invoked);
    return annotationsOn(invoked, targetClass).stream()
        .map(found -> new AnnotationUsage(found, method, targetClass, beans))
        .toList();
  }

  /**
   * Those of one type come from the nearest method that has any. The target of a Spring Data
   * repository does not implement the interface that has them.
   */
  private static List<MergedAnnotation<?>> annotationsOn(Method invoked, Class<?> targetClass) {
    Map<Class<?>, List<? extends MergedAnnotation<?>>> found = new LinkedHashMap<>();
    for (Method method :
        new LinkedHashSet<>(
            List.of(
                AopUtils.getMostSpecificMethod(invoked, targetClass),
                BridgeMethodResolver.findBridgedMethod(invoked)))) {
      MergedAnnotations all =
          MergedAnnotations.from(method, MergedAnnotations.SearchStrategy.TYPE_HIERARCHY);
      for (Class<? extends Annotation> type : TYPES) {
        if (all.isPresent(type)) {
          found.putIfAbsent(
              type,
              all.stream(type)
                  .filter(
                      MergedAnnotationPredicates.firstRunOf(MergedAnnotation::getAggregateIndex))
                  .toList());
        }
      }
    }
    return found.values().stream().<MergedAnnotation<?>>flatMap(List::stream).toList();
  }

  /** Returns one that an annotation composed of them has put on a class. */
  public static Optional<Class<? extends Annotation>> onClass(Class<?> type) {
    return TYPES.stream()
        .filter(
            MergedAnnotations.from(type, MergedAnnotations.SearchStrategy.TYPE_HIERARCHY)
                ::isPresent)
        .findFirst();
  }

  boolean is(Class<? extends Annotation> type) {
    return annotation.getType() == type;
  }

  public boolean comesFirst() {
    return annotation.getBoolean("beforeInvocation");
  }

  @Override
  public Method written() {
    return annotation.getSource() instanceof Method source ? source : method;
  }

  String text(String attribute) {
    return annotation.getString(attribute);
  }

  /** Returns null for a blank attribute. */
  @Nullable CallExpression expression(
      String attribute, @Nullable Class<?> each, @Nullable Class<?> result) {
    return text(attribute).isBlank()
        ? null
        : new CallExpression(this, text(attribute), each, result);
  }

  /** Returns the type of the result, or of what it gives later. */
  ResolvableType resultType() {
    ResolvableType declared =
        ResolvableType.forMethodParameter(
            new MethodParameter(method, -1).withContainingClass(targetClass));
    boolean wrapped =
        !KotlinDetector.isSuspendingFunction(method) && ResultAdapters.of(method).isAsync();
    return wrapped ? declared.getGeneric(0) : declared;
  }

  @Override
  public IllegalStateException refuse(String why) {
    return new IllegalStateException(this + " " + why);
  }

  @Override
  public String toString() {
    return "@"
        + annotation.getType().getSimpleName()
        + " on "
        + ClassUtils.getQualifiedMethodName(written())
        + Arrays.stream(written().getParameterTypes())
            .map(Class::getSimpleName)
            .collect(Collectors.joining(", ", "(", ")"));
  }
}
