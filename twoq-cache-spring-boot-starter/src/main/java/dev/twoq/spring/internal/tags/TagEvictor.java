package dev.twoq.spring.internal.tags;

import dev.twoq.cache.internal.seam.Engine;
import dev.twoq.spring.internal.transaction.ChangeHistory;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.ObjIntConsumer;
import org.jspecify.annotations.Nullable;

/** Evicts tags from the caches of one manager, on this instance. */
public final class TagEvictor {
  /** When tags were last evicted by a committed change, in any manager. */
  static final ChangeHistory HISTORY = new ChangeHistory();

  public final TagEvictionClock clock = new TagEvictionClock();
  public volatile @Nullable TagPublisher cluster;
  public volatile boolean transactionAware;

  /** Counts the open transactions that have evicted tags. */
  final AtomicInteger writers = new AtomicInteger();

  private final Queue<Member> caches = new ConcurrentLinkedQueue<>();

  private record Member(Engine<Object, Object> cache, ObjIntConsumer<String> listener) {}

  /** Call it before the cache is used. The listener hears how many entries go with each tag. */
  public void addCache(Engine<Object, Object> cache, ObjIntConsumer<String> listener) {
    caches.add(new Member(cache, listener));
  }

  public boolean hasWriters() {
    return writers.get() != 0;
  }

  /** Applies another instance's eviction. Takes null for all tags. */
  public void evictHere(@Nullable Collection<String> tags) {
    List<String> all = tags == null ? null : withAny(tags);
    record(all);
    if (all == null) {
      // In an application without tags this is enough, and the clock allocates no table.
      clock.outdateAll();
    }
    if (all != null || caches.stream().anyMatch(each -> each.cache.hasHadTags())) {
      fenced(List.of(this), all, () -> sweep(all));
    }
  }

  static List<String> withAny(Collection<String> tags) {
    List<String> all = new ArrayList<>(tags.size() + 1);
    all.addAll(tags);
    all.add(TagNames.ANY);
    return all;
  }

  static void record(@Nullable List<?> tags) {
    if (tags == null) {
      HISTORY.recordClear();
    } else {
      tags.forEach(HISTORY::recordChange);
    }
  }

  /** Runs a sweep, and keeps out of these managers any result with the tags that overlaps it. */
  static void fenced(List<TagEvictor> managers, @Nullable List<String> tags, Runnable sweep) {
    List<Runnable> ends = new ArrayList<>(managers.size());
    try {
      managers.forEach(manager -> ends.add(manager.clock.begin(tags)));
      sweep.run();
    } finally {
      ends.forEach(Runnable::run);
    }
  }

  /** A commit does not wait until the entries of its tables have been released. */
  void sweep(@Nullable List<String> tags) {
    boolean waits = false;
    for (int i = 0; tags != null && i < tags.size(); i++) {
      waits |= !TagNames.isOurs(tags.get(i));
    }
    for (Member each : caches) {
      if (tags == null) {
        each.cache.removeTagged(null);
      } else if (each.cache.hasHadTags()) {
        int[] counts = each.cache.removeTagged(tags, waits);
        for (int i = 0; i < counts.length; i++) {
          if (counts[i] > 0) {
            each.listener.accept(tags.get(i), counts[i]);
          }
        }
      }
    }
  }
}
