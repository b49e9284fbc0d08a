package dev.twoq.cache.internal.tags;

import dev.twoq.cache.internal.table.KeyOrder;
import dev.twoq.cache.internal.table.Node;
import dev.twoq.cache.internal.table.NodeTable;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The entries of each tag, oldest first. It holds only resident entries, and a tag goes with its
 * last one. The nodes know nothing of it, so a hit costs the same and an entry without tags takes
 * no more room. Needs the lock, unless a method says otherwise.
 */
public final class TagIndex {
  /** One tag of one entry, in the ring of that tag. */
  static final class Link {
    final Group group;

    /** Null for the link that closes the ring. */
    final @Nullable Node entry;

    /** The entry's next tag. */
    final @Nullable Link sibling;

    Link older = this;
    Link newer = this;

    Link(Group group, @Nullable Node entry, @Nullable Link sibling) {
      this.group = group;
      this.entry = entry;
      this.sibling = sibling;
    }
  }

  /** A tag, as a node of {@link #groups}. It is dead once it has been invalidated. */
  static final class Group extends Node {
    final Link ring = new Link(this, null, null);
    int entries;

    Group(String tag) {
      super(tag, NodeTable.hash(tag), tag);
    }
  }

  /** An entry's tags: its key is the entry, and its value the first link. It never changes. */
  static final class Tagged extends Node {
    final Object taggedValue;

    Tagged(Node entry, Object taggedValue, @Nullable Link first) {
      super(entry, hashOf(entry), first);
      this.taggedValue = taggedValue;
    }
  }

  private final NodeTable groups = new NodeTable(new KeyOrder());

  private final NodeTable records = new NodeTable(new KeyOrder());

  private final @Nullable TagBytes sizes;
  private long bytesOfGroups;

  /** The invalidated tags that may still have entries, oldest first, and the links in them. */
  private final Queue<Group> invalid = new ArrayDeque<>(0);

  private volatile int invalidLinks;

  public TagIndex(@Nullable TagBytes sizes) {
    this.sizes = sizes;
  }

  /** Takes an entry that is not in the index. */
  public void add(Node entry, Object value, List<String> tags) {
    Link first = null;
    for (String tag : tags) {
      Group group = find(tag);
      if (group == null) {
        group = new Group(tag);
        groups.add(group);
        bytesOfGroups += sizes == null ? 0 : sizes.ofGroup(tag);
      }
      first = new Link(group, entry, first);
      first.older = group.ring.older;
      first.newer = group.ring;
      first.older.newer = first;
      group.ring.older = first;
      group.entries++;
    }
    records.add(new Tagged(entry, value, first));
  }

  public void remove(Node entry) {
    Node record = records.find(entry, hashOf(entry));
    if (record == null) {
      return;
    }
    for (Link link = (Link) record.value(); link != null; link = link.sibling) {
      link.older.newer = link.newer;
      link.newer.older = link.older;
      if (!link.group.isAlive()) {
        countInvalid(-1);
      }
      if (--link.group.entries == 0) {
        groups.remove(link.group);
        bytesOfGroups -= sizes == null ? 0 : sizes.ofGroup((String) link.group.key);
      }
    }
    records.remove(record);
    while (!invalid.isEmpty() && invalid.element().entries == 0) {
      invalid.remove();
    }
  }

  /** Returns null unless the entry has tags for this very value. It needs no lock. */
  public @Nullable List<String> tagsOf(Node entry, @Nullable Object value) {
    if (!(records.find(entry, hashOf(entry)) instanceof Tagged tagged)
        || tagged.taggedValue != value) {
      return null;
    }
    List<String> tags = new ArrayList<>(2);
    for (Link link = (Link) tagged.value(); link != null; link = link.sibling) {
      tags.add((String) link.group.key);
    }
    return tags;
  }

  /** An identity hash is slow to make, so it is used only where keys share their hashes. */
  private static int hashOf(Node entry) {
    return NodeTable.isCollision(entry) ? NodeTable.hash(entry) : entry.hash;
  }

  private @Nullable Group find(String tag) {
    return (Group) groups.find(tag, NodeTable.hash(tag));
  }

  public int count(String tag) {
    Group group = find(tag);
    return group == null ? 0 : group.entries;
  }

  /**
   * Makes a tag's entries invalid in one step, and returns their number. They stay in the index
   * until they are removed, and later entries with the tag are valid.
   */
  public int invalidate(String tag) {
    Group group = find(tag);
    if (group == null) {
      return 0;
    }
    invalid.add(group);
    group.kill();
    groups.remove(group);
    countInvalid(group.entries);
    return group.entries;
  }

  @SuppressWarnings("NonAtomicVolatileUpdate") // Only the lock's holder writes it.
  private void countInvalid(int links) {
    invalidLinks += links;
  }

  /** Needs no lock, if the entry's value is read afterwards. */
  public boolean isInvalid(Node entry) {
    Node record = invalidLinks == 0 ? null : records.find(entry, hashOf(entry));
    for (Link link = record == null ? null : (Link) record.value();
        link != null;
        link = link.sibling) {
      if (!link.group.isAlive()) {
        return true;
      }
    }
    return false;
  }

  /** Returns at least the number of invalid entries. It needs no lock. */
  public int invalidEntries() {
    return invalidLinks;
  }

  /** Returns an entry of the tag that was invalidated first, if any is left. */
  public @Nullable Node nextInvalid() {
    return invalid.isEmpty() ? null : invalid.element().ring.newer.entry;
  }

  /** Visits the tags that are there from start to end. It needs no lock. */
  public void forEachTag(Consumer<Node> group) {
    groups.forEach(group);
  }

  public int entries() {
    return records.count();
  }

  public long bytesOfGroups() {
    return bytesOfGroups;
  }
}
