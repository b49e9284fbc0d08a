package dev.twoq.spring.internal.actuator;

import dev.twoq.spring.internal.registry.CacheRegistry;
import dev.twoq.spring.internal.registry.ManagedCache;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.search.Search;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.locks.ReentrantLock;

/** Keeps the meters in one registry in step with one manager's caches. */
final class ManagerMeters {
  private final String manager;
  private final CacheRegistry caches;
  private final MeterRegistry meters;
  private final ReentrantLock lock = new ReentrantLock();

  /** Guarded by the lock. */
  private final Map<String, CacheMeters> bound = new HashMap<>();

  ManagerMeters(String beanName, CacheRegistry caches, MeterRegistry meters) {
    // As Boot does, so that all providers' meters have the same tags.
    manager = beanName.replaceFirst("(?i)(?<=.)cacheManager$", "");
    this.caches = caches;
    this.meters = meters;
  }

  /** Hears that a cache has come, changed or gone. */
  void follow(String name) {
    Tags tags = Tags.of("cache.manager", manager, "name", name);
    lock.lock();
    try {
      ManagedCache cache = caches.findShown(name);
      CacheMeters present = bound.get(name);
      if (present != null && present.managed == cache) {
        present.followPolicy();
        return;
      }
      if (bound.remove(name) != null) {
        Search.in(meters).tags(tags).meters().forEach(meters::remove);
      }
      if (cache != null) {
        CacheMeters fresh = new CacheMeters(cache, name, tags, meters);
        bound.put(name, fresh);
        fresh.bindTo(meters);
      }
    } finally {
      lock.unlock();
    }
  }
}
