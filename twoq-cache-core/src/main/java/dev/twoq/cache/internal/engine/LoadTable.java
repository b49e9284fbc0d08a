package dev.twoq.cache.internal.engine;

import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The loads in flight that may still store their result. Guarded by the policy lock. */
final class LoadTable {
  private final NodeTable table = new NodeTable();

  /** The same loads by identity, since a loader may have mutated its key. */
  private final Set<Load> loads = new HashSet<>();

  @Nullable Load find(Object key, int hash) {
    return loads.isEmpty() ? null : (Load) table.find(key, hash);
  }

  void add(Load load) {
    table.add(load);
    loads.add(load);
  }

  /** Removes a load, and tells whether it was still here. */
  boolean remove(Load load) {
    table.remove(load);
    return loads.remove(load);
  }

  /** Keeps the key's load, if any, from storing its result and from gaining waiters. */
  @Nullable Load fence(Object key, int hash) {
    Load load = find(key, hash);
    if (load != null) {
      remove(load);
    }
    return load;
  }

  void fenceAll() {
    table.clear();
    loads.clear();
  }

  int count() {
    return loads.size();
  }
}
