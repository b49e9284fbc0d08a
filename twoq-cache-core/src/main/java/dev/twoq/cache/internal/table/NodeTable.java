package dev.twoq.cache.internal.table;

import dev.twoq.cache.internal.concurrent.CacheLinePadding;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A hash table with one writer at a time and readers that never wait.
 *
 * <p>The nodes are its only entries, which saves the 32 bytes and the pointer hop of a {@code
 * ConcurrentHashMap} entry. A node is removed by identity and its stored hash, so that runs no
 * key's code, and a key that was mutated cannot get stuck.
 *
 * <p>The top bits of the hash choose the bucket and each chain is sorted by hash. Doubling the
 * table therefore only cuts each chain in two and halving it joins neighbours, a few buckets for
 * each write. A bucket is marked as moved before its chain is cut, and a reader that finds nothing
 * looks for that mark before it trusts the miss.
 *
 * <p>A write happens whole or not at all, whatever is thrown: one call makes it visible, and only
 * writes to fields follow that call.
 */
public final class NodeTable {
  /** A table is between three eighths and three quarters full. */
  public static final int BUCKETS_PER_NODE = 2;

  /** The number of different hashes, and so the end of their unsigned range. */
  public static final long HASHES = 1L << Integer.SIZE;

  private static final VarHandle BUCKET = MethodHandles.arrayElementVarHandle(Node[].class);
  private static final int MIN_BUCKETS = 16;
  private static final int MAX_BUCKETS = 1 << 30;
  private static final int MAX_CHAIN = 12;

  /** Enough for one halving to end before removals call for the next. */
  private static final int MOVES_PER_WRITE = 16;

  /** Stands in a bucket whose nodes are now in another array. */
  private static final class Moved extends Node {
    final @Nullable Node[] target;

    Moved(@Nullable Node[] target) {
      super(new Object(), 0, null);
      this.target = target;
    }
  }

  /** What only the writer uses, away from the cache line that readers need. */
  @SuppressWarnings("UnusedVariable")
  private static final class Writer extends CacheLinePadding {
    long nodes;
    long shrinkBelow;
    long bucketsMoved;
    long after1;
    long after2;
    long after3;
    long after4;
    long after5;
    long after6;
    long after7;
    @Nullable Moved resizing;
  }

  private volatile @Nullable Node[] buckets = new Node[MIN_BUCKETS];
  private volatile @Nullable Collisions collisions;
  private final KeyOrder order;
  private final Writer writer = new Writer();

  public NodeTable(KeyOrder order) {
    this.order = order;
  }

  /** Multiplies by the golden ratio, which spreads runs of hash codes evenly over the top bits. */
  public static int hash(Object key) {
    return key.hashCode() * 0x9E3779B9;
  }

  /** Returns the key's node, which may be dead. Any thread may call this. */
  public @Nullable Node find(Object key, int hash) {
    Node[] array = buckets;
    Node node = findInChain(array, key, hash);
    if (node != null) {
      return node;
    }
    return collisions == null && !(head(array, index(array, hash)) instanceof Moved)
        ? null
        : findSlowly(array, key, hash);
  }

  /** Like {@link #find}, but it overlooks a node whose bucket has moved or is too full for it. */
  public @Nullable Node findAtOnce(Object key, int hash) {
    return findInChain(buckets, key, hash);
  }

  private static @Nullable Node findInChain(@Nullable Node[] array, Object key, int hash) {
    for (Node node = head(array, index(array, hash)); node != null; node = node.chain) {
      if (node.hash == hash && (node.key == key || (!isMark(node) && key.equals(node.key)))) {
        return node;
      }
    }
    return null;
  }

  /** Tests the hash first, which is at hand. */
  private static boolean isMark(Node node) {
    return node.hash == 0 && node instanceof Moved;
  }

  private @Nullable Node findSlowly(@Nullable Node[] searched, Object key, int hash) {
    Node[] array = searched;
    while (head(array, index(array, hash)) instanceof Moved moved) {
      array = moved.target;
      Node node = findInChain(array, key, hash);
      if (node != null) {
        return node;
      }
    }
    Collisions overflow = collisions;
    return overflow == null ? null : overflow.find(key, hash);
  }

  /**
   * Visits once each node that is in the table from the start to the end, and perhaps others. Any
   * thread may call this, and the action may change the table.
   */
  public void forEach(Consumer<Node> action) {
    List<Node> bucket = new ArrayList<>();
    Consumer<Node> collect = bucket::add;
    // The position is a hash, which keeps its meaning when the table is resized.
    for (long from = 0; from < HASHES; ) {
      bucket.clear();
      long end = visitBucket(from, HASHES, collect);
      if (end > from) {
        bucket.forEach(action);
        from = end;
      }
    }
    forEachCollision(action);
  }

  /**
   * Visits the nodes whose unsigned hashes are in a range, but for the {@linkplain #isCollision
   * collisions}. Only the writer may call this, and the action must not change the table.
   */
  public void forEachChained(long from, long to, Consumer<Node> action) {
    for (long next = from; next < to; ) {
      next = visitBucket(next, to, action);
    }
  }

  /**
   * Visits the nodes from a hash to the end of its bucket or the limit, and returns that end. If
   * the bucket has moved meanwhile, the visit is void and this returns the hash.
   */
  private long visitBucket(long from, long limit, Consumer<Node> action) {
    Node[] array = buckets;
    long end = Math.min(limit, endOfBucket(array, from));
    while (head(array, index(array, (int) from)) instanceof Moved moved) {
      array = moved.target;
      // A bucket of a smaller array is whole only once both its halves have moved.
      end = Math.min(end, endOfBucket(array, from));
    }
    int index = index(array, (int) from);
    for (Node node = head(array, index); node != null; node = node.chain) {
      long hash = Integer.toUnsignedLong(node.hash);
      if (hash >= from && hash < end) {
        action.accept(node);
      }
    }
    return head(array, index) instanceof Moved ? from : end;
  }

  private static long endOfBucket(@Nullable Node[] array, long hash) {
    return (index(array, (int) hash) + 1L) << (Integer.numberOfLeadingZeros(array.length) + 1);
  }

  /** Tells whether a node of a table is among those that did not fit in their chain. */
  public static boolean isCollision(Node node) {
    return Collisions.hasTower(node);
  }

  public void forEachCollision(Consumer<Node> action) {
    Collisions overflow = collisions;
    if (overflow != null) {
      overflow.forEach(action);
    }
  }

  /** Only the writer may call this. */
  public int collisionCount() {
    Collisions overflow = collisions;
    return overflow == null ? 0 : overflow.count();
  }

  /** Returns a power of two that is in proportion to the number of nodes. */
  public int buckets() {
    return buckets.length;
  }

  /** Adds a node whose key has no live node in the table. It may run the key's compareTo. */
  public void add(Node node) {
    int length = buckets.length;
    if (writer.resizing == null && writer.nodes >= length / 4 * 3L && length < MAX_BUCKETS) {
      writer.resizing = new Moved(new Node[length * 2]);
    }
    moveBuckets();
    Node[] array = arrayFor(node.hash);
    int index = index(array, node.hash);
    Node before = null;
    int chained = 0;
    for (Node other = head(array, index); other != null; other = other.chain) {
      chained++;
      if (Integer.compareUnsigned(other.hash, node.hash) <= 0) {
        before = other;
      }
    }
    if (chained >= MAX_CHAIN) {
      Collisions overflow = collisions;
      if (overflow == null) {
        overflow = new Collisions(order);
        collisions = overflow;
      }
      overflow.add(node);
    } else {
      node.link(before == null ? head(array, index) : before.chain);
      linkAfter(array, index, before, node);
    }
    writer.nodes++;
  }

  /** Removes this very node, if it is in the table. */
  public void remove(Node node) {
    if (writer.resizing == null && writer.nodes < writer.shrinkBelow) {
      beginToShrink();
    }
    moveBuckets();
    Node[] array = arrayFor(node.hash);
    int index = index(array, node.hash);
    Node before = null;
    for (Node other = head(array, index); other != null; other = other.chain) {
      if (other == node) {
        linkAfter(array, index, before, node.chain);
        writer.nodes--;
        return;
      }
      before = other;
    }
    Collisions overflow = collisions;
    if (overflow != null && overflow.remove(node)) {
      writer.nodes--;
      if (overflow.count() == 0) {
        collisions = null;
      }
    }
  }

  /** Takes the chained nodes out of their policy. It needs no memory, and may free much. */
  public void detachAll() {
    detachAll(buckets);
    if (writer.resizing != null) {
      detachAll(writer.resizing.target);
    }
  }

  private static void detachAll(@Nullable Node[] array) {
    for (Node first : array) {
      for (Node node = first; node != null; node = node.chain) {
        node.detach();
      }
    }
  }

  /** Returns the number of nodes. Only the writer may call this. */
  public int count() {
    return (int) writer.nodes;
  }

  private void beginToShrink() {
    try {
      writer.resizing = new Moved(new Node[buckets.length / 2]);
    } catch (OutOfMemoryError full) {
      // A removal frees memory, so it must not fail for want of it.
      writer.shrinkBelow /= 2;
    }
  }

  private void moveBuckets() {
    Moved moved = writer.resizing;
    if (moved == null) {
      return;
    }
    Node[] array = buckets;
    for (int i = 0; i < MOVES_PER_WRITE && writer.bucketsMoved < array.length; i++) {
      if (moved.target.length > array.length) {
        split(array, (int) writer.bucketsMoved, moved);
      } else {
        join(array, (int) writer.bucketsMoved, moved);
      }
      writer.bucketsMoved++;
    }
    if (writer.bucketsMoved == array.length) {
      buckets = moved.target;
      writer.resizing = null;
      writer.bucketsMoved = 0;
      writer.shrinkBelow = moved.target.length == MIN_BUCKETS ? 0 : moved.target.length / 8;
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
    if (lastLow != null && firstHigh != null) {
      lastLow.chain = null;
    }
  }

  /** If the mark fails, the next write does this again, so it stops short of its own nodes. */
  private static void join(@Nullable Node[] array, int index, Moved moved) {
    Node last = null;
    for (Node node = head(moved.target, index / 2);
        node != null && index(array, node.hash) < index;
        node = node.chain) {
      last = node;
    }
    linkAfter(moved.target, index / 2, last, head(array, index));
    BUCKET.setRelease(array, index, moved);
  }

  private @Nullable Node[] arrayFor(int hash) {
    Node[] array = buckets;
    while (head(array, index(array, hash)) instanceof Moved moved) {
      array = moved.target;
    }
    return array;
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
