package dev.twoq.spring.internal.cache;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Gathers the evictions made under a link, so that each cache can make its own together. */
public final class Evictions {
  private final Map<LocalCache, List<Object>> ids = new LinkedHashMap<>();

  void add(LocalCache cache, Object id) {
    ids.computeIfAbsent(cache, unused -> new ArrayList<>()).add(id);
  }

  /**
   * Makes them. Unless that is to be at once, it is after the commit if the link has come through a
   * cache that follows transactions.
   */
  public void make(Link link, boolean atOnce) {
    Runnable all = () -> ids.forEach((cache, own) -> cache.removeEach(own, link.async));
    if (atOnce) {
      all.run();
    } else {
      link.whenCommitted(all, all);
    }
  }
}
