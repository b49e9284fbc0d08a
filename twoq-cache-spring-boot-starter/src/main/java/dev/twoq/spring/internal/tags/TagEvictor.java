package dev.twoq.spring.internal.tags;

import dev.twoq.cache.internal.seam.Engine;
import dev.twoq.spring.internal.transaction.ChangeHistory;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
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

  private final Queue<Engine<Object, Object>> caches = new ConcurrentLinkedQueue<>();

  /** Call it before the cache is used. */
  public void addCache(Engine<Object, Object> cache) {
    caches.add(cache);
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
    if (all != null || caches.stream().anyMatch(Engine::hasHadTags)) {
      fenced(List.of(this), all, () -> sweep(all));
    }
  }

  static List<String> withAny(Collection<String> tags) {
    return Stream.concat(tags.stream(), Stream.of(TagNames.ANY)).toList();
  }

  static void record(@Nullable List<?> tags) {
    if (tags == null) {
      HISTORY.recordClear();
    } else {
      tags.forEach(HISTORY::recordChange);
    }
  }

  /** Runs a sweep, and keeps out of these managers any result with the tags that overlaps it. */
  static void fenced(List<TagEvictor> managers, @Nullable Collection<String> tags, Runnable sweep) {
    List<Runnable> ends = new ArrayList<>(managers.size());
    try {
      managers.forEach(manager -> ends.add(manager.clock.begin(tags)));
      sweep.run();
    } finally {
      ends.forEach(Runnable::run);
    }
  }

  void sweep(@Nullable Collection<String> tags) {
    for (Engine<Object, Object> cache : caches) {
      if (tags == null) {
        cache.removeTagged(null);
      } else if (cache.hasHadTags()) {
        tags.forEach(cache::removeTagged);
      }
    }
  }
}
