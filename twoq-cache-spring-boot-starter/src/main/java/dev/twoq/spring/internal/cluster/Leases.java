package dev.twoq.spring.internal.cluster;

import java.io.ByteArrayOutputStream;
import java.util.List;
import java.util.stream.Stream;

/**
 * Names the lease of an entry, which must be in the entry's slot. It is {@code
 * twoq:1:lease:{<entry>}}. On a Redis Cluster, for an entry whose braces put that in another slot,
 * it is {@code twoq:2:lease:{<tag>}<entry>} with the tag that {@link Slots#tagFor} gives.
 */
final class Leases {
  private static final String PLAIN = "twoq:1:lease:{";
  private static final String TAGGED = "twoq:2:lease:";

  private Leases() {}

  static byte[] of(byte[] entry, Layout layout) {
    byte[] plain = concat(PLAIN, entry, "}");
    return !layout.isCluster() || Slots.of(plain) == Slots.of(entry)
        ? plain
        : concat(TAGGED + Slots.tagFor(Slots.of(entry)), entry, "");
  }

  /** Returns patterns for the leases of the entries that match a pattern, and then that itself. */
  static List<byte[]> patternsWith(byte[] entries, Layout layout) {
    byte[] plain = concat(PLAIN, entries, "");
    return layout.isCluster()
        ? List.of(
            plain, concat(TAGGED + "{" + "?".repeat(Slots.TAG_LENGTH) + "}", entries, ""), entries)
        : List.of(plain, entries);
  }

  private static byte[] concat(String before, byte[] middle, String after) {
    ByteArrayOutputStream whole = new ByteArrayOutputStream();
    Stream.of(Script.bytes(before), middle, Script.bytes(after)).forEach(whole::writeBytes);
    return whole.toByteArray();
  }
}
