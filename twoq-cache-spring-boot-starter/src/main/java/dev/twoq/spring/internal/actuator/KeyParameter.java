package dev.twoq.spring.internal.actuator;

import java.util.Collection;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The parameter {@code key}, which may be given once, or once for each part of a key. */
record KeyParameter(List<String> values) {
  private static final int MAX_LENGTH = 1000;

  /** Takes what actuator passes: a text, a list of them, or null. */
  static KeyParameter of(@Nullable Object given) {
    return new KeyParameter(
        given instanceof Collection<?> several
            ? several.stream().map(each -> Objects.toString(each, "")).toList()
            : List.of(Objects.toString(given, "")));
  }

  /** Says what is wrong with it, without showing it; null if nothing is. */
  @Nullable String fault() {
    int length = String.join(",", values).length();
    return length > 0 && length <= MAX_LENGTH
        ? null
        : "The key has " + length + " characters, but it must have 1 to " + MAX_LENGTH;
  }
}
