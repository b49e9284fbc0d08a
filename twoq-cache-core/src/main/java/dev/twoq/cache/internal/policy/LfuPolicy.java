package dev.twoq.cache.internal.policy;

import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Evicts the least often used entry, the least recent among equals. Counts never age. */
final class LfuPolicy extends Policy {
  /** The entries with one number of uses, in a ring of such buckets that runs from few to many. */
  private static final class Bucket {
    final long uses;
    final EntryQueue entries;
    Bucket fewer = this;
    Bucket more = this;

    Bucket(long uses, EntryQueue entries) {
      this.uses = uses;
      this.entries = entries;
    }
  }

  private static final class Membership extends Note {
    Bucket bucket;

    Membership(Bucket bucket) {
      this.bucket = bucket;
    }
  }

  /** The ring's start, which stays empty. */
  private final Bucket zero = new Bucket(0, newUnlistedQueue());

  LfuPolicy(PolicyHost host, PolicySettings settings) {
    super(host, settings);
  }

  @Override
  boolean keepsNotes() {
    return true;
  }

  @Override
  long ownBytes(long nodes, int referenceBytes) {
    return nodes * (16 + 4L * referenceBytes);
  }

  @Override
  void hit(Entry entry) {
    Bucket from = membership(entry).bucket;
    from.entries.remove(entry);
    addAbove(from, entry);
    dropIfEmpty(from);
    if (from.uses == 1) {
      host.promoted();
    }
  }

  @Override
  void admit(Entry entry, @Nullable Entry ghost) {
    makeRoomFor(entry);
    new Membership(zero).attachTo(entry);
    addAbove(zero, entry);
  }

  @Override
  void evictOne() {
    evict(zero.more.entries.oldest());
  }

  private void addAbove(Bucket below, Entry entry) {
    if (below.more.uses != below.uses + 1) {
      Bucket bucket = new Bucket(below.uses + 1, newUnlistedQueue());
      bucket.fewer = below;
      bucket.more = below.more;
      below.more.fewer = bucket;
      below.more = bucket;
    }
    below.more.entries.add(entry);
    membership(entry).bucket = below.more;
  }

  private static Membership membership(Entry entry) {
    return (Membership) Note.of(entry);
  }

  private static void dropIfEmpty(Bucket bucket) {
    if (bucket.entries.isEmpty()) {
      bucket.fewer.more = bucket.more;
      bucket.more.fewer = bucket.fewer;
    }
  }

  @Override
  EntryQueue queueOf(Entry entry) {
    return membership(entry).bucket.entries;
  }

  @Override
  void released(Entry entry) {
    dropIfEmpty(membership(entry).bucket);
  }

  @Override
  List<EntryQueue> residents() {
    return Stream.iterate(zero.more, bucket -> bucket != zero, bucket -> bucket.more)
        .map(bucket -> bucket.entries)
        .toList();
  }

  @Override
  void describe(Occupancy occupancy) {
    long once = zero.more.uses == 1 ? zero.more.entries.weight() : 0;
    occupancy.queue("once", once, capacity());
    occupancy.queue("repeated", weight() - once, capacity());
  }

  @Override
  String queueNameOf(Entry entry) {
    return membership(entry).bucket.uses == 1 ? "once" : "repeated";
  }
}
