package dev.twoq.jcache.internal.store;

import dev.twoq.cache.LoadException;
import dev.twoq.cache.TwoQCache;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Runs work that may fill empty slots as one load of the core.
 *
 * <p>The core then counts the misses and the time taken. Above all, it does not store the results
 * if it is cleared meanwhile. For a key with no entry, nothing else reveals an operator's clear.
 */
final class CoreLoad<K, V> {
  private final List<Slot<K, V>> empty;
  private final Runnable work;
  private boolean started;
  private @Nullable RuntimeException failure;

  CoreLoad(List<Slot<K, V>> slots, Runnable work) {
    empty = slots.stream().filter(slot -> !slot.exists()).toList();
    this.work = work;
  }

  void runIn(TwoQCache<Object, Object> core) {
    try {
      if (!empty.isEmpty()) {
        core.getAll(empty.stream().<Object>map(Slot::storedKey).toList(), missing -> load());
      }
    } catch (LoadException wrapped) {
      failure = failure == null ? wrapped : failure;
    }
    if (failure != null) {
      throw failure;
    }
    if (!started) {
      work.run();
    }
  }

  private Map<Object, Object> load() {
    started = true;
    empty.forEach(slot -> slot.loading = true);
    try {
      work.run();
    } catch (RuntimeException thrown) {
      failure = thrown;
      throw thrown;
    }
    Map<Object, Object> results = new HashMap<>();
    for (Slot<K, V> slot : empty) {
      if (slot.written != null) {
        results.put(slot.storedKey(), slot.written);
      }
    }
    return results;
  }
}
