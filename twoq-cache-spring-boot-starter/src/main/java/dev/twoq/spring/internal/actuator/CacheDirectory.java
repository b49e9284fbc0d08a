package dev.twoq.spring.internal.actuator;

import dev.twoq.spring.internal.change.Managers;
import dev.twoq.spring.internal.findings.Finding;
import dev.twoq.spring.internal.registry.CacheRegistry;
import dev.twoq.spring.internal.registry.ManagedCache;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The caches of all the application's managers, by the names that actuator shows. */
public final class CacheDirectory implements Managers {
  /** A cache and where it lives. */
  record Located(CacheRegistry registry, String name, ManagedCache managed) {}

  private final Supplier<Map<String, CacheRegistry>> source;

  /** Takes the registries by their managers' names. */
  public CacheDirectory(Map<String, CacheRegistry> managers) {
    this(() -> managers);
  }

  /** The same for managers that may still be added. */
  public CacheDirectory(Supplier<Map<String, CacheRegistry>> managers) {
    source = managers;
  }

  @Override
  public Map<String, CacheRegistry> managers() {
    return source.get();
  }

  /** When two managers have a cache of one name, the second is shown as {@code manager:name}. */
  SortedMap<String, Located> all() {
    SortedMap<String, Located> all = new TreeMap<>();
    managers()
        .forEach(
            (manager, registry) -> {
              for (String name : shortestFirst(registry)) {
                Located cache = locate(registry, name);
                if (cache != null) {
                  all.put(all.containsKey(name) ? manager + ":" + name : name, cache);
                }
              }
            });
    return all;
  }

  /** A cache may itself be named {@code manager:name}. It must come after {@code name}. */
  private static List<String> shortestFirst(CacheRegistry registry) {
    return registry.all().stream()
        .map(cache -> cache.cache().getName())
        .sorted(Comparator.comparingInt(String::length))
        .toList();
  }

  /** Returns what {@link #all} shows under this name, without listing the other caches. */
  @Nullable Located find(String shown) {
    List<Map.Entry<String, CacheRegistry>> inOrder = List.copyOf(managers().entrySet());
    return new Search(inOrder).findAmongFirst(inOrder.size(), shown);
  }

  private record Search(List<Map.Entry<String, CacheRegistry>> inOrder) {
    private @Nullable Located findAmongFirst(int count, String shown) {
      Located found = null;
      for (int manager = 0; manager < count; manager++) {
        Located prefixed = findPrefixed(manager, shown);
        if (prefixed != null) {
          found = prefixed;
        } else if (found == null) {
          found = locate(inOrder.get(manager).getValue(), shown);
        }
      }
      return found;
    }

    /** Reads {@code manager:name}, which a cache answers to only if its plain name was taken. */
    private @Nullable Located findPrefixed(int manager, String shown) {
      String prefix = inOrder.get(manager).getKey() + ":";
      if (!shown.startsWith(prefix)) {
        return null;
      }
      String name = shown.substring(prefix.length());
      Located cache = locate(inOrder.get(manager).getValue(), name);
      return cache != null && isTaken(manager, name) ? cache : null;
    }

    private boolean isTaken(int manager, String name) {
      return findAmongFirst(manager, name) != null || findPrefixed(manager, name) != null;
    }
  }

  private static @Nullable Located locate(CacheRegistry registry, String name) {
    ManagedCache cache = registry.findShown(name);
    return cache == null ? null : new Located(registry, name, cache);
  }

  /** Returns the details of the health component. */
  public Map<String, Object> healthDetails() {
    Map<String, Object> caches = new TreeMap<>();
    all().forEach((name, cache) -> caches.put(name, Views.health(cache.managed())));
    Map<String, Object> details = new LinkedHashMap<>(Map.of("caches", caches));
    cluster().ifPresent(cluster -> details.put("cluster", Views.cluster(cluster)));
    return details;
  }

  List<Finding> findings() {
    return managers().values().stream()
        .flatMap(manager -> manager.findings().all().stream())
        .toList();
  }
}
