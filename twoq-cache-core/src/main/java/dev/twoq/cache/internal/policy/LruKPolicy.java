package dev.twoq.cache.internal.policy;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * LRU-K: evicts the entry whose K-th latest reference is oldest. Entries with fewer than K go
 * first, in LRU order. Evicted keys keep their references as ghosts, as many as the cache has room
 * for entries. Time is counted in references.
 */
final class LruKPolicy extends Policy {
  private final EntryQueue young = newQueue();
  private final EntryQueue mature = newQueue();

  /**
   * The last K reference times of each entry and ghost, the latest first; 0 where there is none.
   */
  private final Map<Entry, long[]> references = new HashMap<>();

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
  public void hit(Entry entry) {
    long[] times = requireNonNull(references.get(entry));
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
    long[] times = ghost == null ? new long[k] : requireNonNull(references.get(ghost)).clone();
    makeRoomFor(entry);
    references.put(entry, times);
    reference(entry, times);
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
    byKthReference.remove(requireNonNull(references.remove(entry))[k - 1], entry);
  }

  @Override
  long ghostLimit() {
    return capacity();
  }

  @Override
  public List<EntryQueue> residents() {
    return List.of(young, mature);
  }

  @Override
  public void describe(Occupancy occupancy) {
    occupancy.queue("young", young.weight(), capacity());
    occupancy.queue("mature", mature.weight(), capacity());
    occupancy.queue("ghost", ghosts.weight(), ghostLimit());
  }
}
