package dev.twoq.spring.internal.findings;

import dev.twoq.spring.internal.support.CacheNames;
import java.lang.reflect.Method;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.springframework.util.ClassUtils;

/**
 * A caching bug in the application.
 *
 * @param message what will go wrong, and then the fix. It quotes no key and no value
 */
public record Finding(FindingCode code, String cache, String method, String message) {
  /** Returns a method's name as findings give it. */
  public static String nameOf(Method method) {
    return ClassUtils.getQualifiedMethodName(method)
        + Stream.of(method.getParameterTypes())
            .map(Class::getSimpleName)
            .collect(Collectors.joining(", ", "(", ")"));
  }

  /** Returns a shorter name, for use in a message. */
  public static String shortNameOf(Method method) {
    return method.getDeclaringClass().getSimpleName() + "." + method.getName();
  }

  public String describe() {
    return CacheNames.printable(
        "[" + code.id() + "] " + method + ", cache '" + cache + "': " + message);
  }
}
