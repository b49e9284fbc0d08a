package dev.twoq.cache.internal.engine;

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
final class Aftermath {
  /** One load's end can end the next. Past this depth they queue up, and the stack stays short. */
  private static final int MAX_NESTING = 32;

  /** Empty except while this thread runs an aftermath. */
  private static final ThreadLocal<@Nullable Nesting> NESTING = new ThreadLocal<>();

  private static final class Nesting {
    final Queue<Aftermath> deferred = new ArrayDeque<>(0);
    int depth;
  }

  private final List<Runnable> work = new ArrayList<>();

  void add(Runnable task) {
    work.add(task);
  }

  void run() {
    Nesting outer = NESTING.get();
    Nesting nesting = outer == null ? new Nesting() : outer;
    if (nesting.depth >= MAX_NESTING) {
      nesting.deferred.add(this);
      return;
    }
    // This thread's interrupt is not meant for other callers' code.
    boolean interrupted = Thread.interrupted();
    NESTING.set(nesting);
    nesting.depth++;
    try {
      for (Aftermath next = this;
          next != null;
          next = outer == null ? nesting.deferred.poll() : null) {
        next.work.forEach(Runnable::run);
      }
    } finally {
      nesting.depth--;
      NESTING.set(outer);
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }
}
