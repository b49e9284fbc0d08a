package dev.twoq.cache.internal.engine;

import java.util.IdentityHashMap;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * The nodes that did not fit in their chain. {@code ConcurrentHashMap} keeps colliding keys in a
 * tree, so that strings crafted to share a hash code cost O(log n) each and not O(n).
 */
final class Collisions {
  private final Map<Key, Node> byKey = new ConcurrentHashMap<>();

  /** For the writer, which must find the node even when its key has been mutated. */
  private final IdentityHashMap<Node, Key> byNode = new IdentityHashMap<>();

  @Nullable Node find(Object key, int hash) {
    return byKey.get(new Key(key, hash));
  }

  void add(Node node) {
    Key key = new Key(node.key, node.hash);
    byKey.put(key, node);
    byNode.put(node, key);
  }

  boolean remove(Node node) {
    Key key = byNode.remove(node);
    if (key != null) {
      key.removing = true;
      byKey.remove(key);
    }
    return key != null;
  }

  boolean isEmpty() {
    return byNode.isEmpty();
  }

  private static final class Key implements Comparable<Key> {
    private final Object key;
    private final int hash;

    /** While it is removed a key equals only itself, in case mutation made it equal another. */
    private boolean removing;

    Key(Object key, int hash) {
      this.key = key;
      this.hash = hash;
    }

    @Override
    public int hashCode() {
      return hash;
    }

    @Override
    public boolean equals(@Nullable Object other) {
      return this == other || (!removing && other instanceof Key that && key.equals(that.key));
    }

    /** Orders only types that cannot be mutated; the map searches all others one by one. */
    @Override
    @SuppressWarnings("unchecked")
    public int compareTo(Key other) {
      int byType = Integer.compare(rank(key), rank(other.key));
      return byType != 0 || rank(key) == 0
          ? byType
          : ((Comparable<Object>) key).compareTo(other.key);
    }

    private static int rank(Object key) {
      if (key instanceof String) {
        return 1;
      }
      if (key instanceof Long) {
        return 2;
      }
      return key instanceof UUID ? 3 : 0;
    }
  }
}
