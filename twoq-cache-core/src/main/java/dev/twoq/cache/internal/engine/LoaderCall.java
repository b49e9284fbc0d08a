package dev.twoq.cache.internal.engine;

import dev.twoq.cache.Loader;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.jspecify.annotations.Nullable;

/**
 * One call of a loader, and the other calls whose results it needs. These form the graph in which a
 * cycle would be a deadlock.
 */
final class LoaderCall {
  /**
   * The call that this thread is inside. It is static because a cycle can run through several
   * caches, and it holds nothing between calls.
   */
  private static final ThreadLocal<@Nullable LoaderCall> CURRENT = new ThreadLocal<>();

  private final Queue<LoaderCall> needs = new ConcurrentLinkedQueue<>();
  private volatile boolean finished;

  /** The call whose loader asked for this one, if any. */
  private volatile @Nullable LoaderCall outer;

  LoaderCall(@Nullable LoaderCall outer) {
    this.outer = outer;
  }

  static @Nullable LoaderCall current() {
    return CURRENT.get();
  }

  /** Runs the loader on this thread. The enclosing call now depends on this one. */
  <K, V> @Nullable V run(Loader<K, V> loader, K key) throws Exception {
    LoaderCall enclosing = outer;
    if (enclosing != null) {
      enclosing.need(this);
    }
    LoaderCall previous = CURRENT.get();
    CURRENT.set(this);
    try {
      return loader.load(key);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw e;
    } finally {
      CURRENT.set(previous);
    }
  }

  void finish() {
    finished = true;
    needs.clear();
    outer = null;
  }

  /**
   * Tells whether the caller can wait for another call in place of making this one. The dependency
   * is recorded before the search, so of two threads that close a cycle together at least one sees
   * it.
   */
  boolean canWaitFor(LoaderCall other) {
    LoaderCall waiter = outer;
    if (waiter == null) {
      return true;
    }
    waiter.need(other);
    if (other.leadsTo(waiter)) {
      waiter.needs.remove(other);
      return false;
    }
    return true;
  }

  private void need(LoaderCall other) {
    // A loader may make any number of nested calls, one after another.
    for (LoaderCall first = needs.peek(); first != null && first.finished; first = needs.peek()) {
      needs.remove(first);
    }
    needs.add(other);
  }

  private boolean leadsTo(LoaderCall target) {
    Set<LoaderCall> seen = new HashSet<>();
    Deque<LoaderCall> open = new ArrayDeque<>(List.of(this));
    while (!open.isEmpty()) {
      LoaderCall call = open.pop();
      if (call == target) {
        return true;
      }
      if (!call.finished && seen.add(call)) {
        call.needs.forEach(open::push);
      }
    }
    return false;
  }
}
