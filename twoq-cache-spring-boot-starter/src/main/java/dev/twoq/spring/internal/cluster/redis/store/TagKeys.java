package dev.twoq.spring.internal.cluster.redis.store;

import dev.twoq.spring.internal.cluster.redis.client.Script;
import java.util.UUID;

/**
 * Names what one namespace keeps about tags in Redis. It is all in one slot, so that one script can
 * reach it.
 */
public record TagKeys(String namespace) {

  private byte[] named(String rest) {
    return Script.bytes("twoq:1:{tags:" + namespace + "}:" + rest);
  }

  /** A random text that is part of every proof, so that deleting it evicts all tags. */
  byte[] epoch() {
    return named("epoch");
  }

  /** The stamp of the latest eviction's message. */
  public byte[] counter() {
    return named("sent");
  }

  /**
   * A sorted set of the tag's entries by their expiry. The empty member has the set's generation, a
   * random negative score.
   */
  public byte[] index(String tag) {
    return named("tag:" + tag);
  }

  /** Returns a new name, for the index of an evicted tag while its entries are deleted. */
  public byte[] detached() {
    return named("gone:" + UUID.randomUUID());
  }
}
