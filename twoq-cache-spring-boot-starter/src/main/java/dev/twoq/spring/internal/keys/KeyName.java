package dev.twoq.spring.internal.keys;

import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.interceptor.SimpleKey;

/**
 * An enum, or a key of several parts, as an operator writes it. The text does not tell the types,
 * so it names every key that is written like it, and a cache has to be searched for those.
 */
public record KeyName(List<String> parts) {
  /** Marks a name among the keys of an invalidation, in a form that no user's text can take. */
  private static final List<Object> MARK = List.of("\u0001twoq:key", 1);

  private static final Pattern CONSTANT =
      Pattern.compile("\\p{javaJavaIdentifierStart}\\p{javaJavaIdentifierPart}*");

  public KeyName {
    parts = List.copyOf(parts);
  }

  /**
   * Takes the parts, or one text with commas between them. Returns null if it names no such key.
   */
  public static @Nullable KeyName of(List<String> given) {
    List<String> parts = given.size() == 1 ? List.of(given.get(0).split(",", -1)) : given;
    return parts.size() > 1 || CONSTANT.matcher(parts.get(0)).matches() ? new KeyName(parts) : null;
  }

  /** Returns the text, numbers and UUID that the same request names. These need no search. */
  public static List<Object> plainKeys(List<String> given) {
    return given.size() == 1 ? KeyForms.of(given.get(0)) : List.of();
  }

  public boolean matches(Object key) {
    return parts.size() == 1
        ? key instanceof Enum<?> constant && constant.name().equals(parts.get(0))
        : parts.equals(KeyParts.textsOf(key));
  }

  /** Returns keys that have the same text as a {@code SimpleKey} or a list of this name has. */
  public List<Object> lookalikes() {
    return parts.size() == 1 ? List.of() : List.of(new SimpleKey(parts.toArray()), parts);
  }

  /** Returns the key that stands for this name in an invalidation. */
  public List<Object> encode() {
    return List.of(MARK, parts);
  }

  /** Returns null for any key that {@link #encode} has not made. */
  public static @Nullable KeyName decode(Object key) {
    return key instanceof List<?> pair
            && pair.size() == 2
            && MARK.equals(pair.get(0))
            && pair.get(1) instanceof List<?> parts
            && !parts.isEmpty()
        ? new KeyName(parts.stream().map(String::valueOf).toList())
        : null;
  }
}
