package dev.twoq.spring.internal.cluster.redis.store;

import dev.twoq.spring.internal.cluster.redis.client.HashSlots;
import dev.twoq.spring.internal.cluster.redis.client.RedisTopology;
import dev.twoq.spring.internal.cluster.redis.client.Script;
import java.io.ByteArrayOutputStream;
import java.util.List;
import java.util.stream.Stream;

/**
 * Names the keys that go with an entry, which must be in the entry's slot. A lease is {@code
 * twoq:1:lease:{<entry>}}. On a Redis Cluster, for an entry whose braces put that in another slot,
 * it is {@code twoq:2:lease:{<tag>}<entry>} with the hash tag that {@link HashSlots#tagFor} gives.
 * The key of a {@link EntryTagRecord} has the same two forms.
 */
enum AuxiliaryKey {
  LEASE("twoq:1:lease:{", "twoq:2:lease:"),
  LABEL("twoq:1:tags:{", "twoq:1:tags-in:");

  private final String plain;
  private final String inSlot;

  AuxiliaryKey(String plain, String inSlot) {
    this.plain = plain;
    this.inSlot = inSlot;
  }

  byte[] of(byte[] entry, RedisTopology topology) {
    byte[] name = concat(plain, entry, "}");
    return !topology.isCluster() || HashSlots.of(name) == HashSlots.of(entry)
        ? name
        : concat(inSlot + HashSlots.tagFor(HashSlots.of(entry)), entry, "");
  }

  /** Returns patterns for those of the entries that match a pattern. */
  List<byte[]> patternsFor(byte[] entries, RedisTopology topology) {
    byte[] usual = concat(plain, entries, "");
    return topology.isCluster()
        ? List.of(usual, concat(inSlot + "{" + "?".repeat(HashSlots.TAG_LENGTH) + "}", entries, ""))
        : List.of(usual);
  }

  private static byte[] concat(String before, byte[] middle, String after) {
    ByteArrayOutputStream whole = new ByteArrayOutputStream();
    Stream.of(Script.bytes(before), middle, Script.bytes(after)).forEach(whole::writeBytes);
    return whole.toByteArray();
  }
}
