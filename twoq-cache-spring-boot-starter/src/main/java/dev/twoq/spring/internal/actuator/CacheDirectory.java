package dev.twoq.spring.internal.actuator;

import dev.twoq.cache.TwoQCache;
import dev.twoq.spring.internal.cache.CacheRegistry;
import dev.twoq.spring.internal.cache.ClusterSupport;
import dev.twoq.spring.internal.cache.ManagedCache;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;

/** The active caches of all the application's managers, by the names that actuator shows. */
public final class CacheDirectory {
  /** A cache and where it lives. */
  record Located(CacheRegistry registry, String name, TwoQCache<Object, Object> core) {}

  final Map<String, CacheRegistry> managers;

  /** Takes the registries by their managers' bean names. */
  public CacheDirectory(Map<String, CacheRegistry> managers) {
    this.managers = new LinkedHashMap<>(managers);
  }

  /** When two managers have a cache of one name, the second is shown as {@code manager:name}. */
  SortedMap<String, Located> all() {
    SortedMap<String, Located> all = new TreeMap<>();
    managers.forEach(
        (manager, registry) -> {
          for (ManagedCache cache : registry.all()) {
            String name = cache.cache().getName();
            if (cache.core() != null) {
              all.put(
                  all.containsKey(name) ? manager + ":" + name : name,
                  new Located(registry, name, cache.core()));
            }
          }
        });
    return all;
  }

  /** Returns the details of the health component. */
  public Map<String, Object> healthDetails() {
    Map<String, Object> caches = new TreeMap<>();
    all().forEach((name, cache) -> caches.put(name, Views.occupancy(cache.core().snapshot())));
    Map<String, Object> details = new LinkedHashMap<>(Map.of("caches", caches));
    cluster().ifPresent(cluster -> details.put("cluster", Views.cluster(cluster)));
    return details;
  }

  Optional<ClusterSupport> cluster() {
    return managers.values().stream()
        .map(CacheRegistry::cluster)
        .filter(Objects::nonNull)
        .findFirst();
  }
}
