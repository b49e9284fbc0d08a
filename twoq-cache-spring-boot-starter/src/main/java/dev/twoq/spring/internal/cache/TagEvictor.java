package dev.twoq.spring.internal.cache;

import java.util.Collection;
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
   * Evicts on every instance, after the commit if the manager or the caller says so.
   *
   * @param async whether the thread must not wait for the second level
   */
  public void evict(Collection<String> tags, boolean async, boolean awaitsCommit) {
    Runnable eviction = () -> evictNow(tags, async);
    if (transactionAware || awaitsCommit) {
      Transactions.afterCommit(eviction, eviction);
    } else {
      eviction.run();
    }
  }

  /** The second level is shut first, or a miss would copy from it what has just gone here. */
  public void evictNow(Collection<String> tags, boolean async) {
    ClusterSupport others = cluster;
    Runnable await = others == null ? () -> {} : others.evictTags(tags);
    evictHere(tags);
    if (!async) {
      await.run();
    }
  }

  public void evictHere(Collection<String> tags) {
    evicted.add(tags);
    caches.forEach(cache -> tags.forEach(cache.engine::removeTagged));
  }

  public void evictAllHere() {
    evicted.addAll();
    caches.forEach(cache -> cache.engine.removeTagged(null));
  }
}
