package dev.twoq.cache.internal.engine;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A hash table with one writer at a time and readers that never wait.
 *
 * <p>The nodes are its only entries, which saves the 32 bytes and the pointer hop of a {@code
 * ConcurrentHashMap} entry. A node is removed by identity and its stored hash, so a key that was
 * mutated cannot get stuck.
 *
 * <p>The top bits of the hash choose the bucket and each chain is sorted by hash. Doubling the
 * table therefore only cuts each chain in two, a few chains for each insertion. A bucket is marked
 * as moved before its chain is cut, and a reader that finds nothing looks for that mark before it
 * trusts the miss.
 */
final class NodeTable {
  private static final VarHandle BUCKET = MethodHandles.arrayElementVarHandle(Node[].class);
  private static final int MIN_BUCKETS = 16;
  private static final int MAX_BUCKETS = 1 << 30;
  private static final int MAX_CHAIN = 12;
  private static final int SPLITS_PER_INSERT = 8;

  /** Stands in a bucket whose nodes are now in a larger array. */
  private static final class Moved extends Node {
    final @Nullable Node[] target;

    Moved(@Nullable Node[] target) {
      super(new Object(), 0, null);
      this.target = target;
    }
  }

  private volatile @Nullable Node[] buckets = new Node[MIN_BUCKETS];
  private volatile @Nullable Collisions collisions;

  // Only the writer uses these.
  private final LockedCounts nodes = new LockedCounts(1);
  private @Nullable Moved growing;
  private int bucketsSplit;

  /** Multiplies by the golden ratio, which spreads runs of hash codes evenly over the top bits. */
  static int hash(Object key) {
    return key.hashCode() * 0x9E3779B9;
  }

  /** Returns the key's node, which may be a ghost or dying. Needs no lock. */
  @Nullable Node find(Object key, int hash) {
    Node[] array = buckets;
    for (Node node = head(array, index(array, hash)); node != null; node = node.chain) {
      if (node.hash == hash && (node.key == key || key.equals(node.key))) {
        return node;
      }
    }
    return array == buckets
            && collisions == null
            && !(head(array, index(array, hash)) instanceof Moved)
        ? null
        : findSlowly(key, hash);
  }

  private @Nullable Node findSlowly(Object key, int hash) {
    Node[] root = buckets;
    Node[] array = root;
    while (true) {
      int index = index(array, hash);
      for (Node node = head(array, index); node != null; node = node.chain) {
        if (node.hash == hash && key.equals(node.key)) {
          return node;
        }
      }
      if (head(array, index) instanceof Moved moved) {
        array = moved.target;
      } else if (root != buckets) {
        root = buckets;
        array = root;
      } else {
        Collisions overflow = collisions;
        return overflow == null ? null : overflow.find(key, hash);
      }
    }
  }

  /** Adds a node whose key is not in the table. */
  void add(Node node) {
    Node[] array = arrayFor(node.hash);
    int index = index(array, node.hash);
    Node before = null;
    int length = 0;
    for (Node other = head(array, index); other != null; other = other.chain) {
      length++;
      if (Integer.compareUnsigned(other.hash, node.hash) <= 0) {
        before = other;
      }
    }
    if (length >= MAX_CHAIN) {
      Collisions overflow = Objects.requireNonNullElseGet(collisions, Collisions::new);
      overflow.add(node);
      collisions = overflow;
    } else {
      node.link(before == null ? head(array, index) : before.chain);
      linkAfter(array, index, before, node);
    }
    nodes.add(0, 1);
    grow();
  }

  /** Removes this very node, if it is in the table. */
  void remove(Node node) {
    Node[] array = arrayFor(node.hash);
    int index = index(array, node.hash);
    Node before = null;
    for (Node other = head(array, index); other != null; other = other.chain) {
      if (other == node) {
        linkAfter(array, index, before, node.chain);
        nodes.add(0, -1);
        return;
      }
      before = other;
    }
    Collisions overflow = collisions;
    if (overflow != null && overflow.remove(node)) {
      nodes.add(0, -1);
      if (overflow.isEmpty()) {
        collisions = null;
      }
    }
  }

  int count() {
    return (int) nodes.get(0);
  }

  void clear() {
    buckets = new Node[MIN_BUCKETS];
    collisions = null;
    nodes.add(0, -count());
    growing = null;
  }

  /** Gives back the buckets of a table that has become sparse, by joining neighbouring chains. */
  void trim() {
    if (buckets.length == MIN_BUCKETS || count() >= buckets.length / 8) {
      return;
    }
    while (growing != null) {
      grow();
    }
    Node[] small = new Node[Math.max(MIN_BUCKETS, Integer.highestOneBit(count()) * 4)];
    Node tail = null;
    for (Node chain : buckets) {
      if (chain != null) {
        int index = index(small, chain.hash);
        linkAfter(small, index, small[index] == null ? null : tail, chain);
        tail = chain;
        for (Node next = chain.chain; next != null; next = next.chain) {
          tail = next;
        }
      }
    }
    buckets = small;
  }

  private void grow() {
    Node[] array = buckets;
    Moved moved = growing;
    if (moved == null) {
      if (count() <= array.length / 4 * 3 || array.length == MAX_BUCKETS) {
        return;
      }
      moved = new Moved(new Node[array.length * 2]);
      growing = moved;
      bucketsSplit = 0;
    }
    for (int i = 0; i < SPLITS_PER_INSERT; i++) {
      split(array, bucketsSplit++, moved);
    }
    if (bucketsSplit == array.length) {
      buckets = moved.target;
      growing = null;
    }
  }

  private static void split(@Nullable Node[] array, int index, Moved moved) {
    Node first = head(array, index);
    Node lastLow = null;
    Node firstHigh = first;
    while (firstHigh != null && index(moved.target, firstHigh.hash) == 2 * index) {
      lastLow = firstHigh;
      firstHigh = firstHigh.chain;
    }
    moved.target[2 * index] = lastLow == null ? null : first;
    moved.target[2 * index + 1] = firstHigh;
    BUCKET.setRelease(array, index, moved);
    if (lastLow != null) {
      lastLow.link(null);
    }
  }

  private @Nullable Node[] arrayFor(int hash) {
    Node[] array = buckets;
    return head(array, index(array, hash)) instanceof Moved moved ? moved.target : array;
  }

  private static void linkAfter(
      @Nullable Node[] array, int index, @Nullable Node before, @Nullable Node node) {
    if (before == null) {
      BUCKET.setRelease(array, index, node);
    } else {
      before.link(node);
    }
  }

  private static @Nullable Node head(@Nullable Node[] array, int index) {
    return (Node) BUCKET.getVolatile(array, index);
  }

  private static int index(@Nullable Node[] array, int hash) {
    return (int) ((Integer.toUnsignedLong(hash) * array.length) >>> 32);
  }
}
