package dev.twoq.spring.internal.cluster.postgres;

import dev.twoq.spring.internal.cluster.invalidation.Inbox;
import dev.twoq.spring.internal.cluster.invalidation.Invalidation;
import dev.twoq.spring.internal.cluster.invalidation.TagInvalidations;
import dev.twoq.spring.internal.tables.effects.TableTags;
import java.io.ByteArrayOutputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Messages as the payloads of notifications, which are text of under 8,000 bytes.
 *
 * <p>Format 1: {@code 1}, the piece's number in its transaction, {@code +} if the message goes on
 * in the next piece or {@code .} if it ends, and part of the message in Base64, with a space
 * between each two. PostgreSQL delivers one transaction's notifications together and in order. It
 * drops those that repeat a payload, which is why they are numbered.
 *
 * <p>A trigger reports a write to a table as {@code table 1}, a space and the table's name.
 */
final class NotificationFormat {
  private static final int PIECE_BYTES = 5_700;
  private static final Pattern PIECE =
      Pattern.compile("1 (\\d{1,9}) ([+.]) ([A-Za-z0-9+/]*={0,2})");
  private static final String TABLE = "table 1 ";
  private static final Pattern PLAIN_NAME = Pattern.compile("[\\w.-]{1,58}");

  private final ByteArrayOutputStream message = new ByteArrayOutputStream();

  /**
   * Returns the channel of a namespace. A channel's name has at most 63 bytes, and is written into
   * {@code LISTEN}.
   */
  static String channelOf(String namespace) {
    return PLAIN_NAME.matcher(namespace).matches()
        ? "twoq:" + namespace
        : "twoq#" + UUID.nameUUIDFromBytes(namespace.getBytes(StandardCharsets.UTF_8));
  }

  static List<String> encode(List<byte[]> messages) {
    List<String> payloads = new ArrayList<>();
    for (byte[] bytes : messages) {
      for (int from = 0; from < bytes.length; from += PIECE_BYTES) {
        int to = Math.min(bytes.length, from + PIECE_BYTES);
        String text = Base64.getEncoder().encodeToString(Arrays.copyOfRange(bytes, from, to));
        payloads.add("1 " + payloads.size() + (to < bytes.length ? " + " : " . ") + text);
      }
    }
    return payloads;
  }

  /** Takes one connection's payloads in order, and gives each whole message to the inbox. */
  void decode(String payload, Inbox inbox) {
    if (payload.startsWith(TABLE)) {
      String table = payload.substring(TABLE.length()).toLowerCase(Locale.ROOT);
      inbox.receive(TagInvalidations.fromOutside(TableTags.writeOf(table)), null);
      return;
    }
    Matcher piece = PIECE.matcher(payload);
    if (!piece.matches() || piece.group(3).length() % 4 != 0) {
      message.reset();
      inbox.receive(null, null);
      return;
    }
    if (piece.group(1).equals("0")) {
      message.reset();
    }
    if (message.size() <= Invalidation.MAX_BYTES) {
      message.writeBytes(Base64.getDecoder().decode(piece.group(3)));
    }
    if (piece.group(2).equals(".")) {
      inbox.receive(Invalidation.decode(message.toByteArray()), null);
      message.reset();
    }
  }
}
