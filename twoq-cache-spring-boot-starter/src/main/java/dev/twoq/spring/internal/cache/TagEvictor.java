package dev.twoq.spring.internal.cache;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Evicts tags from all the caches of one manager. */
public final class TagEvictor {
  public final EvictedTags evicted = new EvictedTags();
  private final Collection<ManagedCache> caches;
  volatile @Nullable ClusterSupport cluster;
  volatile boolean transactionAware;

  /** Takes a live view of the caches. */
  TagEvictor(Collection<ManagedCache> caches) {
    this.caches = caches;
  }

  /**
   * Evicts on every instance, after the commit for those managers that wait for it.
   *
   * @param async whether the thread must not wait for the second level
   * @param awaitsCommit whether they all do
   */
  public static void evict(
      List<TagEvictor> managers, Collection<String> tags, boolean async, boolean awaitsCommit) {
    Map<Boolean, List<TagEvictor>> waiting =
        managers.stream()
            .collect(
                Collectors.partitioningBy(manager -> awaitsCommit || manager.transactionAware));
    evictNow(requireNonNull(waiting.get(false)), tags, async);
    List<TagEvictor> later = requireNonNull(waiting.get(true));
    if (!later.isEmpty()) {
      Runnable eviction = () -> evictNow(later, tags, async);
      Transactions.afterCommit(eviction, eviction);
    }
  }

  /** The second level is shut first, or a miss would copy from it what has just gone here. */
  public static void evictNow(List<TagEvictor> managers, Collection<String> tags, boolean async) {
    List<Runnable> waits = new ArrayList<>();
    fenced(
        managers,
        tags,
        () -> {
          managers.stream()
              .map(manager -> manager.cluster)
              .filter(Objects::nonNull)
              .distinct()
              .forEach(cluster -> waits.add(cluster.evictTags(tags)));
          managers.forEach(manager -> manager.sweep(tags));
        });
    if (!async) {
      waits.forEach(Runnable::run);
    }
  }

  /** Evicts on this instance alone. Takes null for all tags. */
  public void evictHere(@Nullable Collection<String> tags) {
    if (tags == null) {
      // That is all that it takes in an application without tags, which need not have the places.
      evicted.doubtAll();
    }
    if (tags != null || caches.stream().anyMatch(cache -> cache.engine.hasHadTags())) {
      fenced(List.of(this), tags, () -> sweep(tags));
    }
  }

  private static void fenced(
      List<TagEvictor> managers, @Nullable Collection<String> tags, Runnable sweep) {
    List<Runnable> ends = new ArrayList<>(managers.size());
    try {
      managers.forEach(manager -> ends.add(manager.evicted.begin(tags)));
      sweep.run();
    } finally {
      ends.forEach(Runnable::run);
    }
  }

  private void sweep(@Nullable Collection<String> tags) {
    for (ManagedCache cache : caches) {
      if (tags == null) {
        cache.engine.removeTagged(null);
      } else if (cache.engine.hasHadTags()) {
        tags.forEach(cache.engine::removeTagged);
      }
    }
  }
}
