package dev.twoq.spring.internal.checks;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.Modifier;
import java.util.Collection;
import java.util.Date;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.interceptor.SimpleKey;
import org.springframework.util.ClassUtils;

/**
 * What is known of a key before any call.
 *
 * @param type {@code Object} if nothing is known
 * @param text for a string, its constant parts with {@link #ANY} for the rest
 * @param parts those of a {@code SimpleKey} or a list, if they are known
 * @param name that of the argument or property which the key is, if it is known
 */
record KeyShape(Class<?> type, String text, @Nullable List<KeyShape> parts, @Nullable String name) {
  static final String ANY = "\0";
  static final KeyShape UNKNOWN = of(Object.class, null);

  static KeyShape of(Class<?> type, @Nullable String name) {
    return new KeyShape(ClassUtils.resolvePrimitiveIfNecessary(type), ANY, null, name);
  }

  static KeyShape ofParts(Class<?> type, List<KeyShape> parts) {
    return new KeyShape(type, ANY, parts, null);
  }

  /**
   * Tells whether any key of this shape could equal one of the other.
   *
   * @param byText whether keys are compared by their text, as in Redis
   */
  boolean mayEqual(KeyShape other, boolean byText) {
    if (parts != null && other.parts != null && type == other.type) {
      return parts.size() == other.parts.size()
          && IntStream.range(0, parts.size())
              .allMatch(i -> parts.get(i).mayEqual(requireNonNull(other.parts).get(i), byText));
    }
    if (type == String.class && other.type == String.class) {
      return mayHaveText(other.text);
    }
    return mayShareInstances(type, other.type)
        || (byText && type != SimpleKey.class && other.type != SimpleKey.class);
  }

  private boolean mayHaveText(String other) {
    if (!text.contains(ANY) && !other.contains(ANY)) {
      return text.equals(other);
    }
    String[] one = text.split(ANY, -1);
    String[] two = other.split(ANY, -1);
    String end = one[one.length - 1];
    String otherEnd = two[two.length - 1];
    return (one[0].startsWith(two[0]) || two[0].startsWith(one[0]))
        && (end.endsWith(otherEnd) || otherEnd.endsWith(end));
  }

  /** Collections of different classes may be equal. */
  static boolean mayShareInstances(Class<?> one, Class<?> other) {
    return one.isAssignableFrom(other)
        || other.isAssignableFrom(one)
        || (one.isInterface()
            && !Modifier.isFinal(other.getModifiers())
            && other != SimpleKey.class)
        || (other.isInterface() && !Modifier.isFinal(one.getModifiers()) && one != SimpleKey.class)
        || Stream.of(Collection.class, Map.class, Date.class)
            .anyMatch(family -> family.isAssignableFrom(one) && family.isAssignableFrom(other));
  }

  /**
   * Tells whether two methods with these keys are nearly sure to meet on one. Numbers are, whatever
   * they stand for. Texts and other values are only if they have the same name, since an ISBN is
   * never an author.
   */
  boolean collidesWith(KeyShape other) {
    if (type != other.type || type == Object.class || !text.equals(other.text)) {
      return false;
    }
    if (parts != null && other.parts != null) {
      return parts.size() == other.parts.size()
          && IntStream.range(0, parts.size())
              .allMatch(i -> parts.get(i).collidesWith(requireNonNull(other.parts).get(i)));
    }
    return Number.class.isAssignableFrom(type)
        || type == Boolean.class
        || type.isEnum()
        || !text.contains(ANY)
        || (name != null && name.equals(other.name));
  }

  /** Describes it for a message, without its constants, which are parts of keys. */
  String describe() {
    if (parts == null || type == String.class) {
      return type == String.class && !text.equals(ANY)
          ? "a String with fixed text"
          : "a " + type.getSimpleName();
    }
    return parts.isEmpty()
        ? "the key of no arguments"
        : parts.stream()
            .map(part -> part.type.getSimpleName())
            .collect(Collectors.joining(", ", "the parts (", ")"));
  }
}
