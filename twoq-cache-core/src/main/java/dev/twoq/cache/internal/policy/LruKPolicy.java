package dev.twoq.cache.internal.policy;

import java.util.Arrays;
import java.util.List;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * LRU-K: evicts the entry whose K-th latest reference is oldest. Entries with fewer than K go
 * first, in LRU order. Evicted keys keep their references as ghosts, as many as the cache has room
 * for entries. Time is counted in references.
 */
final class LruKPolicy extends Policy {
  private static final class References extends Note {
    /** The last K reference times, the latest first; 0 where there is none. */
    final long[] times;

    References(long[] times) {
      this.times = times;
    }
  }

  private final EntryQueue young = newQueue();
  private final EntryQueue mature = newQueue();

  /** The mature entries by their K-th latest reference, which no two share. */
  private final TreeMap<Long, Entry> byKthReference = new TreeMap<>();

  private final int k;
  private final double period;
  private long now;

  LruKPolicy(PolicyHost host, PolicySettings settings) {
    super(host, settings);
    k = (int) settings.option("k", 2);
    period = settings.option("period", Double.POSITIVE_INFINITY);
  }

  @Override
  boolean keepsNotes() {
    return true;
  }

  @Override
  long ownBytes(long nodes, int referenceBytes) {
    // A note and its times for each node, and a tree's entry and its key for the mature ones.
    return nodes * (32 + 4L * referenceBytes + 8L * k)
        + byKthReference.size() * (48 + 4L * referenceBytes);
  }

  @Override
  void hit(Entry entry) {
    long[] times = times(entry);
    boolean wasYoung = young.holds(entry);
    byKthReference.remove(times[k - 1]);
    queueOf(entry).remove(entry);
    reference(entry, times);
    if (wasYoung && mature.holds(entry)) {
      host.promoted();
    }
  }

  @Override
  void admit(Entry entry, @Nullable Entry ghost) {
    long[] times = ghost == null ? new long[k] : times(ghost).clone();
    makeRoomFor(entry);
    new References(times).attachTo(entry);
    reference(entry, times);
  }

  private static long[] times(Entry entry) {
    return ((References) Note.of(entry)).times;
  }

  private void reference(Entry entry, long[] times) {
    now++;
    if (now - times[0] > period) {
      Arrays.fill(times, 0);
    }
    System.arraycopy(times, 0, times, 1, k - 1);
    times[0] = now;
    if (times[k - 1] == 0) {
      young.add(entry);
    } else {
      mature.add(entry);
      byKthReference.put(times[k - 1], entry);
    }
  }

  @Override
  void evictOne() {
    evictToGhost(young.isEmpty() ? byKthReference.pollFirstEntry().getValue() : young.oldest());
  }

  @Override
  void released(Entry entry) {
    byKthReference.remove(times(entry)[k - 1], entry);
  }

  @Override
  long ghostLimit() {
    return capacity();
  }

  @Override
  List<EntryQueue> residents() {
    return List.of(young, mature);
  }

  @Override
  void describe(Occupancy occupancy) {
    occupancy.queue("young", young.weight(), capacity());
    occupancy.queue("mature", mature.weight(), capacity());
    occupancy.queue("ghost", ghosts.weight(), ghostLimit());
  }

  @Override
  String queueNameOf(Entry entry) {
    return young.holds(entry) ? "young" : "mature";
  }
}
