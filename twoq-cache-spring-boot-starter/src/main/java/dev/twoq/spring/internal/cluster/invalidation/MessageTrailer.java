package dev.twoq.spring.internal.cluster.invalidation;

import static java.util.Objects.requireNonNull;

import java.util.HexFormat;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What format 2 adds to a message. It travels as the last key, a string that no cache holds, so an
 * instance that knows only format 1 does the right thing with the rest.
 *
 * <p>The string is U+0001 and {@code twoq:2:}; the kind's letter; 16 hex digits for the slots;
 * {@code -} for no prefix, or {@code =} and the prefix; and a stamp of 20 characters, which Redis
 * appends.
 *
 * @param pendingSlots a bit for each 64th of the second level in which the sender has yet to delete
 *     entries of this scope
 * @param stamp the message's number as Redis gave it, or {@link #NO_STAMP}
 */
public record MessageTrailer(Kind kind, long pendingSlots, @Nullable String prefix, String stamp) {
  public static final long ALL_SLOTS = -1L;
  public static final int STAMP_LENGTH = 20;
  public static final String NO_STAMP = "-".repeat(STAMP_LENGTH);

  private static final int MAX_PREFIX = 1024;
  private static final String MARK = "\u0001twoq:2:";
  private static final Pattern FORM =
      Pattern.compile(
          MARK + "([DOSP])(\\p{XDigit}{16})(?:-|=(.*))(-{20}|\\p{XDigit}{8}\\d{12})",
          Pattern.DOTALL);
  private static final KeyCodec STRINGS = new KeyCodec();

  /** What a message says of the second level. */
  public enum Kind {
    /** It has no old value for these keys. */
    DROP("D"),
    /** It may still have some. */
    PENDING("O"),
    /** Some earlier keys are still to be deleted. It is repeated each second, and lists none. */
    STILL_PENDING("S"),
    /** These keys were pending, and are now deleted. */
    DELETED("P");

    private final String letter;

    Kind(String letter) {
      this.letter = letter;
    }
  }

  /** In place of the keys, this clears the cache. No release can decode it. */
  public static byte[] allKeys() {
    return new byte[] {'*'};
  }

  /** A prefix that is too long is left out, and then the message holds for all. */
  byte[] encode() {
    String scope = prefix == null || prefix.length() > MAX_PREFIX ? "-" : "=" + prefix;
    return requireNonNull(
        STRINGS.encode(
            MARK + kind.letter + HexFormat.of().toHexDigits(pendingSlots) + scope + stamp));
  }

  /** Takes a message's keys, and returns null if it is of format 1. */
  static @Nullable MessageTrailer among(List<byte[]> keys) {
    Object last = keys.isEmpty() ? null : STRINGS.decode(keys.get(keys.size() - 1));
    Matcher form = FORM.matcher(last instanceof String text ? text : "");
    return form.matches()
        ? new MessageTrailer(
            Stream.of(Kind.values())
                .filter(kind -> kind.letter.equals(form.group(1)))
                .findFirst()
                .orElseThrow(),
            HexFormat.fromHexDigitsToLong(form.group(2)),
            form.group(3),
            form.group(4))
        : null;
  }
}
