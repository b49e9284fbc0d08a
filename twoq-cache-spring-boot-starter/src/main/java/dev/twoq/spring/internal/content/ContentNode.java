package dev.twoq.spring.internal.content;

import java.util.ArrayList;
import java.util.List;

/** One object in the graph of a value, reduced to what counts when values are compared. */
final class ContentNode {
  static final int MAX_DEPTH = 100;

  final List<ContentNode> parts = new ArrayList<>(0);
  private final long label;
  private final boolean ordered;
  private long hash;

  /** Takes a hash of the object without its parts, and whether the order of those counts. */
  ContentNode(long label, boolean ordered) {
    this.label = label;
    this.ordered = ordered;
    hash = label;
  }

  /**
   * Returns the hash of all that lies up to {@link #MAX_DEPTH} references below this node. Each
   * round hashes every node from its parts' last hashes, and so sees one level more. Cycles
   * therefore need no special care, and it makes no difference whether equal parts are one object
   * or several.
   *
   * @param inner all the graph's nodes that may have parts
   */
  long hashOfGraph(List<ContentNode> inner) {
    long[] next = new long[inner.size()];
    boolean changed = true;
    for (int round = 0; changed && round < MAX_DEPTH; round++) {
      for (int i = 0; i < next.length; i++) {
        next[i] = inner.get(i).hashFromParts();
      }
      changed = false;
      for (int i = 0; i < next.length; i++) {
        changed |= inner.get(i).hash != next[i];
        inner.get(i).hash = next[i];
      }
    }
    return hash;
  }

  private long hashFromParts() {
    long sum = label;
    for (ContentNode part : parts) {
      sum = ordered ? mix(sum, part.hash) : sum + mix(0, part.hash);
    }
    return mix(sum, 0);
  }

  static ContentNode leaf(long hash) {
    return new ContentNode(hash, true);
  }

  static long hashOf(String text) {
    long hash = text.length();
    for (int i = 0; i < text.length(); i++) {
      hash = (hash ^ text.charAt(i)) * 0x100000001B3L;
    }
    return mix(hash, 0);
  }

  static long mix(long hash, long next) {
    long mixed = (Long.rotateLeft(hash, 27) ^ next) * 0x9E3779B97F4A7C15L + 0x632BE59BD9B4E019L;
    return mixed ^ (mixed >>> 29);
  }
}
