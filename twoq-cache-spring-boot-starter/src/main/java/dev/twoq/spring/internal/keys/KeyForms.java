package dev.twoq.spring.internal.keys;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.function.Function;

/** A request cannot say which type a key has, so it means every key that is written like it. */
final class KeyForms {
  private static final List<Function<String, ?>> TYPES =
      List.of(
          Long::valueOf,
          Integer::valueOf,
          Short::valueOf,
          Byte::valueOf,
          BigInteger::new,
          BigDecimal::new,
          Double::valueOf,
          Float::valueOf,
          UUID::fromString);

  private KeyForms() {}

  static List<Object> of(String text) {
    List<Object> forms = new ArrayList<>(List.of(text));
    for (Function<String, ?> type : TYPES) {
      try {
        Object form = type.apply(text);
        // 007 is not 7, but a UUID may be in either case.
        if (form.toString().equalsIgnoreCase(text)) {
          forms.add(form);
        }
      } catch (IllegalArgumentException notOfThatType) {
        // The text itself is always a form.
      }
    }
    return forms;
  }
}
