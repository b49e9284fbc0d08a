package dev.twoq.spring.internal.aot;

import java.lang.reflect.Method;
import java.lang.reflect.Type;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.aot.hint.BindingReflectionHintsRegistrar;
import org.springframework.aot.hint.ExecutableMode;
import org.springframework.aot.hint.ReflectionHints;
import org.springframework.aot.hint.RuntimeHints;
import org.springframework.beans.factory.aot.BeanRegistrationAotContribution;
import org.springframework.beans.factory.aot.BeanRegistrationAotProcessor;
import org.springframework.beans.factory.support.RegisteredBean;
import org.springframework.cache.annotation.AnnotationCacheOperationSource;
import org.springframework.cache.interceptor.CacheOperation;
import org.springframework.cache.interceptor.CacheOperationSource;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/**
 * Tells a native image of the types that the keys of a bean's cached methods can be made of. A
 * cache looks inside keys to order those that collide, and to send them to other instances.
 */
final class KeyHints implements BeanRegistrationAotProcessor {
  private final CacheOperationSource annotations = new AnnotationCacheOperationSource(false);

  @Override
  public @Nullable BeanRegistrationAotContribution processAheadOfTime(RegisteredBean bean) {
    Class<?> beanClass = ClassUtils.getUserClass(bean.getBeanClass());
    List<Type> types = new ArrayList<>();
    for (Method method : ReflectionUtils.getUniqueDeclaredMethods(beanClass)) {
      Collection<CacheOperation> operations = annotations.getCacheOperations(method, beanClass);
      if (operations != null) {
        types.addAll(List.of(method.getGenericParameterTypes()));
        if (operations.stream().anyMatch(operation -> operation.getKey().contains("#result"))) {
          types.add(method.getGenericReturnType());
        }
      }
    }
    return types.isEmpty()
        ? null
        : (generation, code) ->
            register(
                generation.getRuntimeHints(),
                types.toArray(Type[]::new),
                bean.getBeanFactory().getBeanClassLoader());
  }

  private static void register(
      RuntimeHints hints, Type[] types, @Nullable ClassLoader classLoader) {
    BindingReflectionHintsRegistrar withTheirParts = new BindingReflectionHintsRegistrar();
    withTheirParts.registerReflectionHints(hints.reflection(), types);
    ReflectionHints reached = new ReflectionHints();
    withTheirParts.registerReflectionHints(reached, types);
    reached
        .typeHints()
        .map(hint -> hint.getType().getName())
        .filter(name -> ClassUtils.isPresent(name, classLoader))
        .forEach(name -> registerEquality(hints, ClassUtils.resolveClassName(name, classLoader)));
  }

  /** The core reads a record's class file to see whether its {@code equals} is the compiler's. */
  private static void registerEquality(RuntimeHints hints, Class<?> type) {
    Arrays.stream(type.getMethods())
        .filter(method -> method.getName().equals("equals") || method.getName().equals("compareTo"))
        .forEach(method -> hints.reflection().registerMethod(method, ExecutableMode.INVOKE));
    if (type.isRecord()) {
      hints.resources().registerType(type);
    }
  }
}
