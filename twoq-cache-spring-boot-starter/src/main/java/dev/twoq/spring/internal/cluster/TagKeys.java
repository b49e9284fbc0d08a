package dev.twoq.spring.internal.cluster;

import java.util.Arrays;
import java.util.UUID;

/**
 * Names what one namespace keeps about tags in Redis. It is all in one slot, so that one script can
 * reach it.
 */
record TagKeys(String namespace) {
  private static final int PLACES = 1 << 14;

  private byte[] named(String rest) {
    return Script.bytes("twoq:1:{tags:" + namespace + "}:" + rest);
  }

  /**
   * A hash: its own random {@code id}, the {@code count} of evictions, and at each place the count
   * at its last one.
   */
  byte[] ledger() {
    return named("evicted");
  }

  static int placeOf(String tag) {
    return Arrays.hashCode(Script.bytes(tag)) & (PLACES - 1);
  }

  /**
   * A sorted set of the tag's entries by their expiry. The empty member has the set's generation, a
   * random negative score.
   */
  byte[] index(String tag) {
    return named("tag:" + tag);
  }

  /** Returns a new name, for the index of an evicted tag while its entries are deleted. */
  byte[] detached() {
    return named("gone:" + UUID.randomUUID());
  }
}
