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
   * @return a stored value that arrived meanwhile; a load of this call, which the caller must run
   *     and end; or a load of another call, which it can safely wait for
   */
  Object begin(Loading.Miss<K> miss, LoaderCall call) {
    Load own = new Load(miss.key(), miss.hash(), call, miss.refreshed());
    if (miss.refreshed() != null) {
      return own;
    }
    Load running;
    store.lock();
    try {
      Object value = store.liveValue(store.table.find(miss.key(), miss.hash()), store.now());
      if (value != null) {
        return value;
      }
      running = store.loads.find(miss.key(), miss.hash());
      if (running == null) {
        store.loads.add(own);
        return own;
      }
    } finally {
      store.unlock();
    }
    // In place of a deadlock the caller runs a load that is in no table, and so stores nothing.
    return call.canWaitFor(running.call) ? running : own;
  }

  /** Ends a load with a value, and returns its result. A weigher that throws fails the load. */
  @SuppressWarnings("unchecked")
  Object succeed(Load load, @Nullable V value, Aftermath aftermath) {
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
        store.removals.postponeTo(aftermath);
        store.unlock();
      }
    } catch (Throwable failure) {
      return fail(load, failure, aftermath);
    }
    load.end(result);
    aftermath.add(load::runCallbacks);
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
  Object fail(Load load, Throwable cause, Aftermath aftermath) {
    Load.Failure failure = new Load.Failure(cause);
    end(load, isInterruption(cause) ? Load.RETRY : failure, aftermath);
    return failure;
  }

  /** Ends a load without storing anything. It leaves the table first, so a retry starts afresh. */
  void end(Load load, Object result, Aftermath aftermath) {
    store.lock();
    try {
      store.loads.remove(load);
    } finally {
      store.unlock();
    }
    load.end(result);
    aftermath.add(load::runCallbacks);
  }

  /**
   * Returns a load's result; or for a failure, if there is one, the stored value that may stand in:
   * the value that was being refreshed, or one that expired less than {@code staleIfError} ago.
   */
  Object orFallback(Load load, Object result) {
    Timing timing = store.timing;
    if (timing == null
        || !(result instanceof Load.Failure failure)
        || (load.refreshed == null && timing.grace == 0)) {
      return result;
    }
    // Spring wraps whatever a method throws in one exception of its own.
    if (failure.cause() instanceof Error || failure.cause().getCause() instanceof Error) {
      return result;
    }
    long now = timing.now();
    TimedNode node = (TimedNode) store.table.find(load.key, load.hash);
    Object value =
        node != null && Timing.plus(node.deadline(), timing.grace) > now ? node.value : null;
    if (value == null) {
      return result;
    }
    store.counters.staleServed.increment();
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
