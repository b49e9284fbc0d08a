package dev.twoq.spring.internal.change;

import dev.twoq.cache.InvalidSettingException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/** The fields of a change as text. An error names the field, and the text as it was given. */
record Fields(Map<String, String> texts) {
  private static final int MAX_LENGTH = 64;

  /** A later release may send a field that this one does not know. */
  void checkAllAmong(List<String> known) {
    texts.forEach(
        (field, text) -> {
          if (!known.contains(field)) {
            throw new InvalidSettingException(field, text, "the only fields are " + known);
          }
        });
  }

  boolean has(String field) {
    return texts.containsKey(field);
  }

  boolean says(String field, String word) {
    return texts.getOrDefault(field, "").strip().equalsIgnoreCase(word);
  }

  <T> Optional<T> read(String field, Function<String, T> parser) {
    return read(field, parser, "");
  }

  /** The hint is added to an error's message. */
  <T> Optional<T> read(String field, Function<String, T> parser, String hint) {
    String text = texts.get(field);
    if (text == null) {
      return Optional.empty();
    }
    if (text.length() > MAX_LENGTH) {
      throw new InvalidSettingException(
          field,
          text.substring(0, MAX_LENGTH) + "...",
          "it must have at most " + MAX_LENGTH + " characters");
    }
    try {
      return Optional.of(parser.apply(text.strip()));
    } catch (InvalidSettingException e) {
      throw new InvalidSettingException(field, text, e.reason() + hint);
    }
  }
}
