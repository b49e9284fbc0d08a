package dev.twoq.cache.internal.expiry;

import dev.twoq.cache.internal.table.Node;
import dev.twoq.cache.internal.table.NodeTable;
import java.util.PriorityQueue;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Finds the nodes of a table that have expired, one small step at a time. Not thread-safe.
 *
 * <p>It cuts the hashes into <b>blocks</b> of about ten nodes, and keeps for each block a time
 * before which none of them expires. When that time has come it looks through the block, releases a
 * node that has expired, and notes the next time. So the nodes need no links for their expiry, and
 * a removal or a later deadline changes nothing here: at worst a block is looked through in vain.
 *
 * <p>Keys that were crafted to share a hash would make one block huge. The table keeps those apart,
 * and here they wait in a heap.
 */
public final class Deadlines {
  /** What a step did. */
  public enum Step {
    NOTHING,
    SEARCHED,
    RELEASED
  }

  private static final int BUCKETS_PER_BLOCK = 16;

  /** A colliding node, which may since have died or got another deadline. */
  private record Collider(long deadline, Node node) implements Comparable<Collider> {
    @Override
    public int compareTo(Collider other) {
      return Long.compare(deadline, other.deadline);
    }
  }

  /** Finds the two earliest deadlines in a block. */
  private final class Search implements Consumer<Node> {
    @Nullable Node earliest;
    long first = Timing.NEVER;
    long second = Timing.NEVER;

    @Override
    public void accept(Node node) {
      long deadline = node.isAlive() ? timing.deadlineOf(node) : Timing.NEVER;
      second = Math.min(second, Math.max(first, deadline));
      if (deadline < first) {
        first = deadline;
        earliest = node;
      }
    }
  }

  private final Timing timing;
  private final NodeTable table;
  private final Consumer<Node> release;
  private final Search search = new Search();
  private MinimumTree blocks = new MinimumTree(1);
  private PriorityQueue<Collider> colliders = new PriorityQueue<>(1);

  /** Takes what removes a node from the cache. */
  public Deadlines(Timing timing, NodeTable table, Consumer<Node> release) {
    this.timing = timing;
    this.table = table;
    this.release = release;
  }

  /** Notes the deadline of a node that has just been written. */
  public void schedule(Node node) {
    followTable();
    if (NodeTable.isCollision(node)) {
      colliders.add(new Collider(timing.deadlineOf(node), node));
    } else {
      int block = (int) ((Integer.toUnsignedLong(node.hash) * blocks.size()) >>> Integer.SIZE);
      blocks.lower(block, timing.deadlineOf(node));
    }
  }

  /** Has all nodes looked at again, since any deadline may have come forward. */
  public void recheckAll() {
    followTable();
    blocks.fill(0);
    gatherColliders();
  }

  /** Guesses whether a step has anything to do. Any thread may call this. */
  public boolean seemsDue(long now) {
    Collider next = colliders.peek();
    return Math.min(blocks.minimum(), next == null ? Timing.NEVER : next.deadline)
        <= now - timing.grace;
  }

  /** Looks for one node to release. If room is needed, a stale one goes before its time. */
  public Step step(long now, boolean needsRoom) {
    followTable();
    long limit = Math.min(Timing.NEVER - 1, needsRoom ? now : now - timing.grace);
    Collider next = colliders.peek();
    Node expired;
    if (blocks.minimum() <= limit) {
      expired = takeFromBlock(blocks.indexOfMinimum(), limit);
    } else if (next != null && next.deadline <= limit) {
      expired = takeCollider(limit);
    } else {
      return Step.NOTHING;
    }
    if (expired == null) {
      return Step.SEARCHED;
    }
    release.accept(expired);
    return Step.RELEASED;
  }

  private @Nullable Node takeFromBlock(int block, long limit) {
    search.first = Timing.NEVER;
    search.second = Timing.NEVER;
    long width = NodeTable.HASHES / blocks.size();
    table.forEachChained(block * width, (block + 1) * width, search);
    Node expired = search.first <= limit ? search.earliest : null;
    search.earliest = null;
    blocks.set(block, expired == null ? search.first : search.second);
    return expired;
  }

  private @Nullable Node takeCollider(long limit) {
    Node node = colliders.remove().node;
    if (node.isAlive() && timing.deadlineOf(node) > limit) {
      schedule(node);
      return null;
    }
    return node.isAlive() ? node : null;
  }

  /** Keeps both structures in proportion to the table. They work at any size. */
  private void followTable() {
    try {
      int wanted = Math.max(1, table.buckets() / BUCKETS_PER_BLOCK);
      if (wanted != blocks.size()) {
        blocks = resized(wanted);
      }
      if (colliders.size() > 2 * table.collisionCount()) {
        gatherColliders();
      }
    } catch (OutOfMemoryError full) {
      // This step may be the one that frees memory.
    }
  }

  private MinimumTree resized(int size) {
    MinimumTree next = new MinimumTree(size);
    long parts = Math.max(size, blocks.size());
    int oldShift = Long.numberOfTrailingZeros(parts / blocks.size());
    int newShift = Long.numberOfTrailingZeros(parts / size);
    for (int part = 0; part < parts; part++) {
      next.lower(part >> newShift, blocks.get(part >> oldShift));
    }
    return next;
  }

  private void gatherColliders() {
    PriorityQueue<Collider> all = new PriorityQueue<>(1);
    table.forEachCollision(
        new Consumer<Node>() {
          @Override
          public void accept(Node node) {
            if (node.isAlive()) {
              all.add(new Collider(timing.deadlineOf(node), node));
            }
          }
        });
    colliders = all;
  }
}
