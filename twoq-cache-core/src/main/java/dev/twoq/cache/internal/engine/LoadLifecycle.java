package dev.twoq.cache.internal.engine;

import dev.twoq.cache.RemovalCause;
import java.nio.channels.ClosedByInterruptException;
import org.jspecify.annotations.Nullable;

/** Starts and ends loads, whether they are blocking, asynchronous or part of a bulk load. */
final class LoadLifecycle<K, V> {
  private static final int MAX_CAUSES = 16;

  private final Store store;
  private final WritePreparer<K, V> preparer;

  LoadLifecycle(Store store, WritePreparer<K, V> preparer) {
    this.store = store;
    this.preparer = preparer;
  }

  /**
   * Decides what a caller does after a miss.
   *
   * @param refreshed the node whose refresh the caller has claimed, if that was the miss
   * @return a stored value that arrived meanwhile; a load of this call, which the caller must run
   *     and end; or a load of another call, which it can wait for
   */
  Object begin(K key, int hash, LoaderCall call, @Nullable TimedNode refreshed) {
    if (refreshed != null) {
      return new Load(key, hash, call, refreshed);
    }
    store.lock();
    try {
      Object value = store.liveValue(store.table.find(key, hash), store.now());
      if (value != null) {
        return value;
      }
      Load load = store.loads.find(key, hash);
      if (load == null) {
        load = new Load(key, hash, call, null);
        store.loads.add(load);
      }
      return load;
    } finally {
      store.unlock();
    }
  }

  /** Returns a load that nobody can join and that stores nothing, to run in place of a deadlock. */
  static Load detach(Load awaited, LoaderCall call) {
    return new Load(awaited.key, awaited.hash, call, null);
  }

  /** Ends a load with a value, and returns its result. A weigher that throws fails the load. */
  @SuppressWarnings("unchecked")
  Object succeed(Load load, @Nullable V value) {
    Object result = Values.toStored(ShortLived.unwrap(value));
    try {
      Write write = preparer.accepts(value) ? preparer.prepare((K) load.key, value) : null;
      store.lock();
      try {
        if (store.loads.remove(load) || renewsCurrentValue(load)) {
          Node found = store.table.find(load.key, load.hash);
          if (write != null) {
            store.write(load.key, load.hash, found, write, store.now());
          } else if (found != null) {
            store.remove(found, RemovalCause.EXPLICIT);
          }
        } else if (load.winner != null) {
          result = load.winner;
        }
      } finally {
        store.unlock();
      }
    } catch (Throwable failure) {
      return fail(load, failure);
    }
    load.result.complete(result);
    return result;
  }

  private static boolean renewsCurrentValue(Load load) {
    TimedNode node = load.refreshed;
    return node != null && node.value != null && node.version == load.version;
  }

  /**
   * Ends a load with a failure, and returns its result. If this thread was interrupted, the failure
   * is its alone and the waiters start again.
   */
  Object fail(Load load, Throwable cause) {
    Load.Failure failure = new Load.Failure(cause);
    end(load, isInterruption(cause) ? Load.RETRY : failure);
    return failure;
  }

  /** Ends a load without storing anything. It leaves the table first, so a retry starts afresh. */
  void end(Load load, Object result) {
    store.lock();
    try {
      store.loads.remove(load);
    } finally {
      store.unlock();
    }
    load.result.complete(result);
  }

  /**
   * Returns the stored value that may stand in for a failed load, or null: the value that was being
   * refreshed, or one that expired less than {@code staleIfError} ago.
   */
  @Nullable Object fallback(Load load, Throwable cause) {
    Timing timing = store.timing;
    // Spring wraps whatever a method throws in one exception of its own.
    if (timing == null || cause instanceof Error || cause.getCause() instanceof Error) {
      return null;
    }
    long now = timing.now();
    TimedNode node = (TimedNode) store.table.find(load.key, load.hash);
    if (node == null || (load.refreshed == null && timing.grace == 0)) {
      return null;
    }
    Object value = Timing.plus(node.deadline(), timing.grace) > now ? node.value : null;
    if (value != null) {
      store.counters.staleServed.increment();
    }
    return value;
  }

  private static boolean isInterruption(Throwable failure) {
    Throwable cause = failure;
    for (int depth = 0; cause != null && depth < MAX_CAUSES; depth++) {
      if (cause instanceof InterruptedException || cause instanceof ClosedByInterruptException) {
        return true;
      }
      cause = cause.getCause();
    }
    return Thread.currentThread().isInterrupted();
  }
}
