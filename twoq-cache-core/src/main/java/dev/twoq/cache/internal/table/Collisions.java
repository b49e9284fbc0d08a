package dev.twoq.cache.internal.table;

import static java.util.Objects.requireNonNull;

import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The nodes that did not fit in their chain, so that keys crafted to share a hash code cost O(log
 * n) each and not O(n). It is a skip list, sorted by hash and then by {@link KeyOrder}; within a
 * hash, the keys that have no order come first and are searched one by one.
 *
 * <p>It is not one of the JDK's maps, because those compare keys to remove one: an eviction would
 * run the code of another caller's key, and would miss a key that was mutated.
 */
final class Collisions {
  private static final int LEVELS = 12;

  /** A node's place on each level that it reaches. The node's own chain link points here. */
  private static final class Tower extends Node {
    final Node node;
    final KeyOrder.@Nullable Form form;
    final Link[] links;
    boolean listed;

    Tower(Node node, KeyOrder.@Nullable Form form, int height) {
      super(node.key, node.hash, null);
      this.node = node;
      this.form = form;
      links = new Link[height];
      for (int level = 0; level < height; level++) {
        links[level] = new Link(this);
      }
    }
  }

  /** A removed link keeps its neighbours, so that a reader on it can go on. */
  private static final class Link {
    final Tower tower;
    volatile @Nullable Link next;
    volatile Link previous = this;

    Link(Tower tower) {
      this.tower = tower;
    }
  }

  private final Tower start = new Tower(new Node(new Object(), 0, null), null, LEVELS);
  private final KeyOrder order;
  private int count;

  Collisions(KeyOrder order) {
    this.order = order;
  }

  @Nullable Node find(Object key, int hash) {
    Link link = descend(hash, null)[0].next;
    // The writer may have put these in since the descent.
    while (link != null && link.tower.hash < hash) {
      link = link.next;
    }
    for (; link != null && link.tower.hash == hash && link.tower.form == null; link = link.next) {
      if (holds(link, key)) {
        return link.tower.node;
      }
    }
    if (link == null || link.tower.hash != hash) {
      return null;
    }
    KeyOrder.Form form = order.formOf(key);
    Link[] path = form == null ? null : locate(hash, form);
    for (link = path == null ? link : path[0].next; link != null; link = link.next) {
      if (path == null ? link.tower.hash != hash : isBeyond(link, hash, form)) {
        break;
      }
      if (link.tower.hash == hash && holds(link, key)) {
        return link.tower.node;
      }
    }
    return null;
  }

  private static boolean holds(Link link, Object key) {
    return link.tower.key == key || key.equals(link.tower.key);
  }

  void add(Node node) {
    KeyOrder.Form form = order.formOf(node.key);
    Link[] path = form == null ? null : locate(node.hash, form);
    if (path == null) {
      form = null;
      path = descend(node.hash, null);
    }
    int height = 1 + Integer.numberOfTrailingZeros(ThreadLocalRandom.current().nextInt()) / 2;
    Tower tower = new Tower(node, form, Math.min(LEVELS, height));
    node.chain = tower;
    tower.listed = true;
    count++;
    for (int level = 0; level < tower.links.length; level++) {
      Link link = tower.links[level];
      Link next = path[level].next;
      link.previous = path[level];
      link.next = next;
      path[level].next = link;
      if (next != null) {
        next.previous = link;
      }
    }
  }

  boolean remove(Node node) {
    if (!(node.chain instanceof Tower tower) || !tower.listed) {
      return false;
    }
    tower.listed = false;
    count--;
    for (int level = tower.links.length - 1; level >= 0; level--) {
      Link link = tower.links[level];
      Link next = link.next;
      link.previous.next = next;
      if (next != null) {
        next.previous = link.previous;
      }
    }
    return true;
  }

  static boolean hasTower(Node node) {
    return node.chain instanceof Tower;
  }

  int count() {
    return count;
  }

  void forEach(Consumer<Node> action) {
    for (Link link = start.links[0].next; link != null; link = link.next) {
      action.accept(link.tower.node);
    }
  }

  /**
   * Descends, and returns null if the order cannot be trusted there: a comparison failed, or a
   * neighbour is out of line, as a key is that was mutated.
   */
  private Link @Nullable [] locate(int hash, KeyOrder.Form form) {
    try {
      Link[] path = descend(hash, form);
      Link next = path[0].next;
      Link second = next == null ? null : next.next;
      boolean inLine =
          compare(hash, form, path[0].previous) > 0
              && (second == null
                  || compare(hash, form, second) <= compare(hash, form, requireNonNull(next)));
      return inLine ? path : null;
    } catch (RuntimeException compareToFailed) {
      return null;
    }
  }

  private boolean isBeyond(Link link, int hash, KeyOrder.@Nullable Form form) {
    try {
      return compare(hash, form, link) < 0;
    } catch (RuntimeException compareToFailed) {
      return false;
    }
  }

  /** Returns, for each level, the last link that comes before the given place. */
  private Link[] descend(int hash, KeyOrder.@Nullable Form form) {
    Link[] path = new Link[LEVELS];
    Tower tower = start;
    for (int level = LEVELS - 1; level >= 0; level--) {
      for (Link next = tower.links[level].next;
          next != null && compare(hash, form, next) > 0;
          next = next.next) {
        tower = next.tower;
      }
      path[level] = tower.links[level];
    }
    return path;
  }

  /** Returns -1, 0 or 1 as the given place comes before, at or after the link. */
  private int compare(int hash, KeyOrder.@Nullable Form form, Link link) {
    Tower other = link.tower;
    if (other == start) {
      return 1;
    }
    if (hash != other.hash) {
      return hash < other.hash ? -1 : 1;
    }
    return Integer.signum(
        form == null || other.form == null
            ? Boolean.compare(form != null, other.form != null)
            : form.compare(other.form));
  }
}
