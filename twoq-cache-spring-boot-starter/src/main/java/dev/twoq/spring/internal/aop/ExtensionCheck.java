package dev.twoq.spring.internal.aop;

import dev.twoq.spring.internal.plan.AnnotationUsage;
import dev.twoq.spring.internal.plan.MethodPlanner;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.BeansException;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.core.MethodIntrospector;
import org.springframework.util.ReflectionUtils;

/**
 * Finds this library's annotations on all the beans, lazy ones too, and throws for one that would
 * not work.
 */
final class ExtensionCheck {
  private final ConfigurableListableBeanFactory beans;
  private final @Nullable MethodPlanner planner;

  /** Takes null if another interceptor serves the annotations. */
  ExtensionCheck(ConfigurableListableBeanFactory beans, @Nullable MethodPlanner planner) {
    this.beans = beans;
    this.planner = planner;
  }

  /**
   * Takes what {@link BeanClasses} has found, and returns the classes that have any of the
   * annotations.
   */
  Set<Class<?>> run(Map<Class<?>, Boolean> types) {
    Set<Class<?>> annotated = new HashSet<>();
    types.forEach(
        (type, behindInterfaces) -> {
          if (AnnotationUsage.mayBeIn(type) && check(type, behindInterfaces)) {
            annotated.add(type);
          }
        });
    return annotated;
  }

  private boolean check(Class<?> type, boolean behindInterfaces) {
    AnnotationUsage.onClass(type)
        .ifPresent(
            annotation -> {
              throw new IllegalStateException(
                  "@"
                      + annotation.getSimpleName()
                      + " is on "
                      + type
                      + ", but it can stand only on a method");
            });
    Set<Method> methods;
    try {
      methods =
          MethodIntrospector.selectMethods(
              type, (ReflectionUtils.MethodFilter) method -> AnnotationUsage.anyOn(method, type));
    } catch (IllegalStateException | LinkageError needsAnAbsentClass) {
      return false;
    }
    for (Method method : methods) {
      AnnotationUsage usage = AnnotationUsage.allOn(method, type, beans).get(0);
      if (planner == null) {
        throw usage.refuse(
            "needs twoq-cache's interceptor, so it cannot be used with twoq.enabled=false or twoq.interceptor.enabled=false, in AspectJ mode or with an interceptor of your own");
      }
      int barred =
          method.getModifiers()
              & (Modifier.PRIVATE | Modifier.STATIC | (behindInterfaces ? 0 : Modifier.FINAL));
      if (barred != 0) {
        throw usage.refuse(
            "is "
                + Modifier.toString(barred)
                + ", but a proxy can reach only a method that is not private, static or final");
      }
      try {
        planner.extensionsOf(method, type);
      } catch (BeansException missing) {
        throw usage.refuse("names a bean that cannot be had: " + missing.getMessage());
      }
    }
    return !methods.isEmpty();
  }
}
