package dev.twoq.spring.internal.keys;

import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.RecordComponent;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.core.KotlinDetector;

/** Takes apart, and puts together again, the keys that are no more than their components. */
public final class RecordKeys {
  private static final Pattern COMPONENT = Pattern.compile("component(\\d{1,3})(-.*)?");

  private static final ClassValue<List<Method>> KOTLIN_COMPONENTS =
      new ClassValue<>() {
        @Override
        protected List<Method> computeValue(Class<?> type) {
          TreeMap<Integer, Method> components = new TreeMap<>();
          for (Method method :
              KotlinDetector.isKotlinType(type) ? type.getDeclaredMethods() : new Method[0]) {
            Matcher name = COMPONENT.matcher(method.getName());
            if (name.matches()
                && method.getParameterCount() == 0
                && !method.isBridge()
                && method.trySetAccessible()) {
              components.put(Integer.valueOf(name.group(1)), method);
            }
          }
          return List.copyOf(components.values());
        }
      };

  private RecordKeys() {}

  /** Returns the components of a record or of a Kotlin data class, and null for any other key. */
  public static @Nullable List<@Nullable Object> partsOf(Object key)
      throws ReflectiveOperationException {
    Class<?> type = key.getClass();
    List<@Nullable Object> parts = new ArrayList<>();
    if (type.isRecord()) {
      for (RecordComponent component : type.getRecordComponents()) {
        Field field = type.getDeclaredField(component.getName());
        field.setAccessible(true);
        parts.add(field.get(key));
      }
      return parts;
    }
    for (Method component : KOTLIN_COMPONENTS.get(type)) {
      parts.add(component.invoke(key));
    }
    // Its own equals may look at more than its components.
    return !parts.isEmpty() && make(type, parts.toArray()).equals(key) ? parts : null;
  }

  public static Object make(Class<?> type, @Nullable Object[] parts)
      throws ReflectiveOperationException {
    Stream<Class<?>> types =
        type.isRecord()
            ? Arrays.stream(type.getRecordComponents()).map(RecordComponent::getType)
            : KOTLIN_COMPONENTS.get(type).stream().map(Method::getReturnType);
    Constructor<?> canonical = type.getDeclaredConstructor(types.toArray(Class<?>[]::new));
    canonical.setAccessible(true);
    return canonical.newInstance(parts);
  }
}
