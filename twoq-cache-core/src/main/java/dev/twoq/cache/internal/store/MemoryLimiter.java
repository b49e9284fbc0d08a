package dev.twoq.cache.internal.store;

import dev.twoq.cache.internal.policy.Ranking;
import dev.twoq.cache.internal.table.Node;
import dev.twoq.cache.internal.table.NodeTable;

/**
 * Keeps contents within their {@link Allowance}. Needs the lock, except to read the two figures.
 *
 * <p>An entry's weight is its key, value and node. Beside those the cache has its table, its
 * ghosts, its tags and whatever the policy keeps, so the policy's capacity follows the room that
 * they leave. It stays a margin below that room, and so need not change with each write.
 */
final class MemoryLimiter {
  static final int MARGINS = 1024;

  private static final long LEAST_CAPACITY = 128;

  /** A node's share of the index of deadlines. */
  private static final int BYTES_PER_DEADLINE = 1;

  /** A write may take a step towards fitting for so many of its own bytes. */
  private static final int BYTES_PER_STEP = 32;

  // As of the last change.
  volatile long bytes;
  float bytesPerWeight = 1;

  private final Contents contents;
  private final Allowance allowance;
  private final int reference;

  MemoryLimiter(Contents contents, Allowance allowance) {
    this.contents = contents;
    this.allowance = allowance;
    reference = allowance.sizer.layout().reference();
  }

  long allowed() {
    return allowance.bytes();
  }

  /** The allowance may have changed. This may evict any entry. */
  void beforeWrite(Node fresh, long now) {
    fit(fresh, now);
    Ranking ranking = contents.ranking();
    if (fresh.weight() > ranking.capacity() && !ranking.isRetuning()) {
      long spare = allowed() - Allowance.neededFor(fresh.weight());
      if (spare >= 0) {
        // It fits but for the others' overhead, and would evict nearly all of them in any case.
        contents.refit(Math.max(LEAST_CAPACITY, spare / 4));
        contents.catchUp(now, Integer.MAX_VALUE);
      }
    }
  }

  /** There may be more ghosts. */
  void afterWrite(Node fresh, long now) {
    fit(fresh, now);
    count();
  }

  private void fit(Node fresh, long now) {
    Ranking ranking = contents.ranking();
    if (!ranking.isRetuning() && capacity() != ranking.capacity()) {
      long steps = Upkeep.SLICE + fresh.weight() / BYTES_PER_STEP;
      contents.catchUp(now, (int) Math.min(Integer.MAX_VALUE, steps));
    }
  }

  /** Brings the figures up to date after a change. */
  void count() {
    long weight = contents.ranking().weight();
    long all = weight + overhead();
    bytesPerWeight = weight == 0 ? 1 : Math.min(2, (float) all / (float) weight);
    bytes = all;
    allowance.noteUsed(all);
  }

  private long overhead() {
    long nodes = contents.table.count();
    return nodes * NodeTable.BUCKETS_PER_NODE * reference
        + contents.ranking().ownBytes(nodes, reference)
        + (contents.timing == null ? 0 : nodes * BYTES_PER_DEADLINE)
        + (contents.tags == null ? 0 : contents.tags.bytesOfGroups());
  }

  /** Returns the capacity that the policy should have, which as a rule is the one it has. */
  long capacity() {
    long allowed = allowed();
    long margin = allowed / MARGINS;
    long overhead = overhead();
    long room = allowed - overhead;
    long capacity = contents.ranking().capacity();
    if (capacity <= room && capacity >= room - 2 * margin) {
      return capacity;
    }
    long weight = contents.ranking().weight();
    if (weight > room) {
      // The overhead goes down with the entries.
      double share = (double) weight / (double) (weight + overhead);
      room = Math.min(weight - 1, (long) ((double) allowed * share));
    }
    return Math.max(LEAST_CAPACITY, room - margin);
  }
}
