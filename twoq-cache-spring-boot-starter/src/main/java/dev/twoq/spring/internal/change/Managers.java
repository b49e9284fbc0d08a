package dev.twoq.spring.internal.change;

import dev.twoq.cache.MemoryBudget;
import dev.twoq.spring.internal.registry.CacheRegistry;
import dev.twoq.spring.internal.registry.ClusterSupport;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;

/** The application's managers, and what they share. */
public interface Managers {
  /** Returns their registries by name. */
  Map<String, CacheRegistry> managers();

  default Optional<ClusterSupport> cluster() {
    return managers().values().stream()
        .map(CacheRegistry::cluster)
        .filter(Objects::nonNull)
        .findFirst();
  }

  default Optional<MemoryBudget> budget() {
    return managers().values().stream()
        .map(CacheRegistry::budget)
        .filter(Objects::nonNull)
        .findFirst();
  }
}
