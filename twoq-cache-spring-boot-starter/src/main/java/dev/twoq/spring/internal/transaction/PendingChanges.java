package dev.twoq.spring.internal.transaction;

import java.lang.ref.Reference;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * What one transaction has done to one {@link ChangeTarget}. It keeps the last change of each key.
 * Past {@link #MAX_KEYS} it forgets the keys, and clears the target where it would have evicted
 * them. Guarded by the transaction.
 */
final class PendingChanges {
  static final int MAX_KEYS = 10_000;

  /** What is known of one key. */
  static final class Entry {
    final int hash;

    /** Its place among the transaction's changes, for savepoints. */
    long order;

    /** Whether the key was evicted or put, so that a commit must not leave an older value. */
    boolean changed;

    /** Whether the cache may show something uncommitted, so that a rollback must evict the key. */
    boolean applied;

    /** Gives what takes the place of the eviction at the commit. */
    @Nullable Supplier<Runnable> put;

    /** The value that the transaction itself has stored. */
    @Nullable Reference<Object> value;

    Entry(int hash) {
      this.hash = hash;
    }
  }

  private final ChangeTarget target;
  private final Map<Object, Entry> entries = new LinkedHashMap<>();
  private final Set<@Nullable String> clearOnCommit = new HashSet<>();
  private final Set<@Nullable String> clearOnRollback = new HashSet<>();

  /** The order of the latest applied entry that was forgotten. */
  private long forgottenUpTo;

  /** Whether the target counts the transaction among its writers. */
  boolean written;

  PendingChanges(ChangeTarget target) {
    this.target = target;
  }

  Entry touch(Object id, long order) {
    if (entries.size() >= MAX_KEYS && !entries.containsKey(id)) {
      forget(entry -> !entry.changed);
      if (entries.size() > MAX_KEYS / 10 * 9) {
        forget(entry -> true);
      }
    }
    Entry entry = entries.computeIfAbsent(id, key -> new Entry(key.hashCode()));
    entry.order = order;
    return entry;
  }

  private void forget(Predicate<Entry> which) {
    entries.entrySet().removeIf(each -> which.test(each.getValue()) && replaceByClear(each));
  }

  private boolean replaceByClear(Map.Entry<Object, Entry> each) {
    String namespace = target.namespaceOf(each.getKey());
    if (each.getValue().changed) {
      clearOnCommit.add(namespace);
    }
    if (each.getValue().applied) {
      clearOnRollback.add(namespace);
      forgottenUpTo = Math.max(forgottenUpTo, each.getValue().order);
    }
    return true;
  }

  void cleared(@Nullable String namespace, boolean applied) {
    entries.values().forEach(entry -> entry.put = null);
    clearOnCommit.add(namespace);
    if (applied) {
      clearOnRollback.add(namespace);
    }
  }

  boolean hasCleared() {
    return !clearOnCommit.isEmpty();
  }

  boolean hasChanged(Object id) {
    Entry entry = entries.get(id);
    return hasCleared() || (entry != null && entry.changed);
  }

  /** Counts only what was stored after a place in the order. */
  boolean hasStored(Object id, Object value, long after) {
    Entry entry = entries.get(id);
    return entry != null
        && entry.order > after
        && entry.value != null
        && entry.value.get() == value;
  }

  /** Adds what a rollback to a savepoint requires. A put that was undone becomes an eviction. */
  void rollBackTo(long order, List<Runnable> steps) {
    if (forgottenUpTo > order) {
      addClears(clearOnRollback, steps);
    }
    addEvictions(entry -> entry.order > order && entry.applied, steps);
    entries.values().removeIf(entry -> entry.order > order && !entry.changed);
    for (Entry entry : entries.values()) {
      if (entry.order > order) {
        entry.put = null;
        entry.value = null;
      }
    }
  }

  /**
   * Adds what the end of the transaction requires. If its outcome is unknown, both flags are set.
   */
  void end(boolean committed, boolean rolledBack, List<Runnable> steps) {
    // A key that has been mutated since no longer finds its entry.
    entries.entrySet().stream()
        .filter(each -> each.getKey().hashCode() != each.getValue().hash)
        .forEach(this::replaceByClear);
    Set<@Nullable String> clears = new HashSet<>(committed ? clearOnCommit : Set.of());
    clears.addAll(rolledBack ? clearOnRollback : Set.of());
    addClears(clears, steps);
    for (Entry entry : entries.values()) {
      if (entry.put != null && !rolledBack) {
        steps.add(entry.put.get());
      }
    }
    addEvictions(
        entry ->
            rolledBack
                ? entry.applied || (committed && entry.changed)
                : entry.changed && entry.put == null,
        steps);
  }

  /** Adds a first pass over what a commit evicts, on this instance alone. */
  void addLocalEvictions(List<Runnable> steps) {
    List<Object> ids = idsOf(entry -> entry.changed && entry.put == null);
    List<@Nullable String> namespaces = new ArrayList<>(clearOnCommit);
    steps.add(() -> target.dropLocally(ids, namespaces));
  }

  private List<Object> idsOf(Predicate<Entry> which) {
    return entries.entrySet().stream()
        .filter(each -> which.test(each.getValue()))
        .map(Map.Entry::getKey)
        .toList();
  }

  private void addClears(Set<@Nullable String> namespaces, List<Runnable> steps) {
    for (String namespace : namespaces) {
      steps.add(
          () -> {
            target.recordClear(namespace);
            target.clearNow(namespace, false);
          });
    }
  }

  private void addEvictions(Predicate<Entry> which, List<Runnable> steps) {
    List<Object> ids = idsOf(which);
    if (!ids.isEmpty()) {
      steps.add(
          () -> {
            target.recordChange(ids);
            target.evictNow(ids, false);
          });
    }
  }
}
