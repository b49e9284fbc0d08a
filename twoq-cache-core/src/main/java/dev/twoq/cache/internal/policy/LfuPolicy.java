package dev.twoq.cache.internal.policy;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Evicts the least often used entry, the least recent among equals. Counts never age. */
final class LfuPolicy extends Policy {
  /** The entries with one number of uses, in a ring of such buckets that runs from few to many. */
  private static final class Bucket {
    final long uses;
    final EntryQueue entries = new EntryQueue(EntryQueue.UNLISTED);
    Bucket fewer = this;
    Bucket more = this;

    Bucket(long uses) {
      this.uses = uses;
    }
  }

  /** The ring's start, which stays empty. */
  private final Bucket zero = new Bucket(0);

  private final Map<Entry, Bucket> bucketOf = new HashMap<>();

  LfuPolicy(PolicyHost host, PolicySettings settings) {
    super(host, settings);
  }

  @Override
  public void hit(Entry entry) {
    Bucket from = requireNonNull(bucketOf.get(entry));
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
    addAbove(zero, entry);
  }

  @Override
  void evictOne() {
    evict(zero.more.entries.oldest());
  }

  private void addAbove(Bucket below, Entry entry) {
    if (below.more.uses != below.uses + 1) {
      Bucket bucket = new Bucket(below.uses + 1);
      bucket.fewer = below;
      bucket.more = below.more;
      below.more.fewer = bucket;
      below.more = bucket;
    }
    below.more.entries.add(entry);
    bucketOf.put(entry, below.more);
  }

  private static void dropIfEmpty(Bucket bucket) {
    if (bucket.entries.isEmpty()) {
      bucket.fewer.more = bucket.more;
      bucket.more.fewer = bucket.fewer;
    }
  }

  @Override
  EntryQueue queueOf(Entry entry) {
    return requireNonNull(bucketOf.get(entry)).entries;
  }

  @Override
  void released(Entry entry) {
    dropIfEmpty(requireNonNull(bucketOf.remove(entry)));
  }

  @Override
  public List<EntryQueue> residents() {
    return Stream.iterate(zero.more, bucket -> bucket != zero, bucket -> bucket.more)
        .map(bucket -> bucket.entries)
        .toList();
  }

  @Override
  public void describe(Occupancy occupancy) {
    long once = zero.more.uses == 1 ? zero.more.entries.weight() : 0;
    occupancy.queue("once", once, capacity());
    occupancy.queue("repeated", weight() - once, capacity());
  }
}
