package dev.twoq.spring.internal.keys;

import dev.twoq.spring.internal.support.SimpleKeys;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.interceptor.SimpleKey;

/** Turns a key into the texts of its parts, and back. Nested parts are listed in their place. */
final class KeyParts {
  private static final int MAX_DEPTH = 8;

  private KeyParts() {}

  /** Returns null if some part has no text that can be relied on. */
  static @Nullable List<String> textsOf(Object key) {
    List<String> texts = new ArrayList<>();
    try {
      return addTexts(key, texts, 0) ? texts : null;
    } catch (ReflectiveOperationException | RuntimeException closed) {
      return null;
    }
  }

  private static boolean addTexts(@Nullable Object key, List<String> texts, int depth)
      throws ReflectiveOperationException {
    List<?> parts = key == null ? null : partsOf(key);
    if (parts != null) {
      for (Object part : parts) {
        if (depth == MAX_DEPTH || !addTexts(part, texts, depth + 1)) {
          return false;
        }
      }
      return true;
    }
    if (key instanceof Enum<?> constant) {
      return texts.add(constant.name());
    }
    return (key == null || key.getClass().getName().startsWith("java."))
        && texts.add(String.valueOf(key));
  }

  private static @Nullable List<?> partsOf(Object key) throws ReflectiveOperationException {
    if (key instanceof List<?> list) {
      return list;
    }
    List<?> arguments = SimpleKeys.partsOf(key);
    return arguments != null ? arguments : RecordKeys.partsOf(key);
  }

  /** Returns a key that has the example's types and these texts, or null if there can be none. */
  static @Nullable Object rebuild(Object example, List<String> texts) {
    try {
      Object key = rebuild(example, texts.iterator(), 0);
      return key != null && texts.equals(textsOf(key)) ? key : null;
    } catch (ReflectiveOperationException | RuntimeException doesNotFit) {
      return null;
    }
  }

  private static @Nullable Object rebuild(
      @Nullable Object example, Iterator<String> texts, int depth)
      throws ReflectiveOperationException {
    List<?> examples = example == null || depth == MAX_DEPTH ? null : partsOf(example);
    if (example == null || examples == null) {
      return parse(example, texts.next());
    }
    List<@Nullable Object> parts = new ArrayList<>();
    for (Object part : examples) {
      parts.add(rebuild(part, texts, depth + 1));
    }
    if (example instanceof List) {
      return parts;
    }
    return example instanceof SimpleKey
        ? new SimpleKey(parts.toArray())
        : RecordKeys.make(example.getClass(), parts.toArray());
  }

  private static @Nullable Object parse(@Nullable Object example, String text) {
    if (text.equals("null")) {
      return null;
    }
    if (example instanceof Enum<?> constant) {
      for (Enum<?> each : constant.getDeclaringClass().getEnumConstants()) {
        if (each.name().equals(text)) {
          return each;
        }
      }
    }
    for (Scalar scalar : Scalar.ALL) {
      if (scalar.type().isInstance(example)) {
        return scalar.parser().apply(text);
      }
    }
    return text;
  }
}
