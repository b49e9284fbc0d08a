package dev.twoq.cache.internal.loading;

import dev.twoq.cache.internal.store.Removals;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * The users' code that the end of a loader call sets off: removal listeners and asynchronous
 * callers' continuations. It runs only after all the call's loads have their results and blocked
 * waiters are awake, so it can use the cache without waiting for its own thread.
 */
final class DeferredCallbacks {
  /** One load's end can end the next. Past this depth they queue up, and the stack stays short. */
  private static final int MAX_NESTING = 32;

  /** Empty except while this thread runs deferred callbacks. */
  private static final ThreadLocal<@Nullable Nesting> NESTING = new ThreadLocal<>();

  private static final class Nesting {
    final Queue<DeferredCallbacks> deferred = new ArrayDeque<>(0);
    int depth;
  }

  final Removals removals;
  private final List<Runnable> work = new ArrayList<>();

  DeferredCallbacks(Removals removals) {
    this.removals = removals;
  }

  void add(Runnable task) {
    work.add(task);
  }

  void run() {
    if (work.isEmpty() && removals.isEmpty()) {
      return;
    }
    Nesting known = NESTING.get();
    Nesting nesting = known == null ? new Nesting() : known;
    boolean outermost = nesting.depth == 0;
    if (nesting.depth >= MAX_NESTING) {
      nesting.deferred.add(this);
      return;
    }
    // This thread's interrupt is not meant for other callers' code.
    boolean interrupted = Thread.interrupted();
    NESTING.set(nesting);
    nesting.depth++;
    try {
      for (DeferredCallbacks next = this;
          next != null;
          next = outermost ? nesting.deferred.poll() : null) {
        next.removals.report();
        next.work.forEach(Runnable::run);
      }
    } finally {
      nesting.depth--;
      if (outermost) {
        NESTING.set(null);
      }
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }
}
