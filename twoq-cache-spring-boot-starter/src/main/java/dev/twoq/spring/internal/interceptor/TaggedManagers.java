package dev.twoq.spring.internal.interceptor;

import dev.twoq.spring.internal.cache.ManagerFinder;
import dev.twoq.spring.internal.cache.TagEvictor;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.WeakHashMap;
import org.springframework.beans.factory.BeanFactoryUtils;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.cache.CacheManager;

/**
 * The managers that a {@code @CacheEvictTag} reaches: the beans, and any other in whose caches an
 * annotation has stored tags.
 */
final class TaggedManagers {
  private static final String SPRINGS_PROXY =
      "org.springframework.cache.transaction.TransactionAwareCacheManagerProxy";

  private final ListableBeanFactory beans;
  private final ManagerFinder finder;
  private volatile boolean searched;

  /** Whether the application has its changes wait for the commit without telling our manager. */
  private volatile boolean behindSpringsProxy;

  // Guarded by this object's monitor.
  private final Set<TagEvictor> known = Collections.newSetFromMap(new WeakHashMap<>());
  private boolean anyEviction;

  TaggedManagers(ListableBeanFactory beans, ManagerFinder finder) {
    this.beans = beans;
    this.finder = finder;
  }

  /**
   * One that was unknown has not heard of the evictions so far, so it doubts whatever has been read
   * by now.
   */
  synchronized void add(TagEvictor manager) {
    if (known.add(manager) && anyEviction) {
      manager.evicted.doubtAll();
    }
  }

  /** Takes whether to evict even in a transaction, and whether the thread must not wait. */
  void evict(Set<String> tags, boolean atOnce, boolean async) {
    if (tags.isEmpty()) {
      return;
    }
    if (!searched) {
      finder.registries(beans).values().forEach(registry -> add(registry.tags()));
      behindSpringsProxy =
          Arrays.stream(
                  BeanFactoryUtils.beanNamesForTypeIncludingAncestors(beans, CacheManager.class))
              .map(name -> beans.getType(name, false))
              .anyMatch(type -> type != null && type.getName().equals(SPRINGS_PROXY));
      searched = true;
    }
    if (atOnce) {
      TagEvictor.evictNow(all(), tags, async);
    } else {
      TagEvictor.evict(all(), tags, async, behindSpringsProxy);
    }
  }

  private synchronized List<TagEvictor> all() {
    anyEviction = true;
    return List.copyOf(known);
  }
}
