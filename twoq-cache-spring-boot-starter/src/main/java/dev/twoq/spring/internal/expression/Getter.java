package dev.twoq.spring.internal.expression;

import java.lang.reflect.Method;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.springframework.expression.spel.support.ReflectivePropertyAccessor;

/** One property's getter on each class that has come by, as Spring's own accessor chooses it. */
final class Getter {
  private static final class Finder extends ReflectivePropertyAccessor {
    @Nullable Method find(String name, Class<?> type) {
      return type == Class.class || type.isArray()
          ? null
          : findGetterForProperty(name, type, false);
    }
  }

  private record Known(Class<?> type, @Nullable Method method) {}

  private final String name;
  private final Finder finder = new Finder();
  private final Map<Class<?>, Optional<Method>> byClass = new ConcurrentHashMap<>();
  private @Nullable Known first;

  Getter(String name) {
    this.name = name;
  }

  /** Returns the type that the getter of a declared type gives, or null if it has none. */
  @Nullable Class<?> typeOn(Class<?> declared) {
    Method method = finder.find(name, declared);
    return method == null ? null : method.getReturnType();
  }

  /** Returns null if the class has no getter that can be called. */
  @Nullable Method on(Class<?> type) {
    Known known = first;
    if (known != null && known.type == type) {
      return known.method;
    }
    Method method =
        byClass
            .computeIfAbsent(
                type,
                key -> Optional.ofNullable(finder.find(name, key)).filter(Method::trySetAccessible))
            .orElse(null);
    if (known == null) {
      first = new Known(type, method);
    }
    return method;
  }
}
