package dev.twoq.cache.internal.expiry;

import java.util.Arrays;

/**
 * An array of times that knows its earliest. The times are the leaves of a tree, laid out as a
 * heap, in which each parent holds the least of its children. Not thread-safe.
 */
final class MinimumTree {
  /** The children of one parent fill a cache line. */
  private static final int CHILDREN = 8;

  private final long[] tree;
  private final int firstLeaf;

  /** Makes so many times, which are all {@link Timing#NEVER}. */
  MinimumTree(int size) {
    firstLeaf = (size + CHILDREN - 3) / (CHILDREN - 1);
    tree = new long[firstLeaf + size];
    fill(Timing.NEVER);
  }

  int size() {
    return tree.length - firstLeaf;
  }

  long get(int index) {
    return tree[firstLeaf + index];
  }

  long minimum() {
    return tree[0];
  }

  int indexOfMinimum() {
    int at = 0;
    while (at < firstLeaf) {
      at = leastChildOf(at);
    }
    return at - firstLeaf;
  }

  private int leastChildOf(int parent) {
    int least = CHILDREN * parent + 1;
    int end = Math.min(tree.length, least + CHILDREN);
    for (int child = least + 1; child < end; child++) {
      least = tree[child] < tree[least] ? child : least;
    }
    return least;
  }

  /** Sets a time, unless it is earlier already. */
  void lower(int index, long time) {
    for (int at = firstLeaf + index; tree[at] > time; at = (at - 1) / CHILDREN) {
      tree[at] = time;
    }
  }

  void set(int index, long time) {
    int at = firstLeaf + index;
    tree[at] = time;
    while (at > 0) {
      at = (at - 1) / CHILDREN;
      tree[at] = tree[leastChildOf(at)];
    }
  }

  void fill(long time) {
    Arrays.fill(tree, time);
  }
}
