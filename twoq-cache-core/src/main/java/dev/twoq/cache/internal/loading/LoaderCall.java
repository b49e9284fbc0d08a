package dev.twoq.cache.internal.loading;

import dev.twoq.cache.Loader;
import dev.twoq.cache.internal.concurrent.Handles;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Future;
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

  private static final VarHandle TIMED_OUT =
      Handles.field(MethodHandles.lookup(), "timedOut", boolean.class);

  private static final VarHandle NEEDS =
      Handles.field(MethodHandles.lookup(), "needs", Queue.class);

  /** The ticker's time. */
  final long startedAt;

  /** The keys among which its time is divided. */
  int keys = 1;

  /**
   * Set once the caller can do no more for this call's loads. It is written in a {@code finally},
   * as a field, since any call there may overflow the stack; a load that has no outcome by then is
   * ended by whoever notices.
   */
  volatile boolean over;

  /** Tells when the loader has its result, if anything can; the load should then end at once. */
  volatile @Nullable Future<?> source;

  /** Ends the load from its {@link #source}, if that holds the result. */
  volatile @Nullable Runnable rescue;

  /** The joint load that does this call's work. It is set before other threads can see the call. */
  @Nullable LoaderCall partOf;

  /** Null while it needs no other call. */
  private volatile @Nullable Queue<LoaderCall> needs;

  private volatile boolean finished;

  @SuppressWarnings("UnusedVariable")
  private volatile boolean timedOut;

  /** The call whose loader asked for this one, if any. */
  private volatile @Nullable LoaderCall outer;

  LoaderCall(@Nullable LoaderCall outer, long startedAt) {
    this.outer = outer;
    this.startedAt = startedAt;
  }

  /** A call that is over can be left here by an overflow. */
  static @Nullable LoaderCall current() {
    LoaderCall call = CURRENT.get();
    return call == null || call.over ? null : call;
  }

  <V> @Nullable V run(Callable<V> code) throws Exception {
    return run(
        new Loader<Callable<V>, V>() {
          @Override
          public @Nullable V load(Callable<V> own) throws Exception {
            return own.call();
          }
        },
        code);
  }

  /** Runs the loader on this thread. The enclosing call now depends on this one. */
  <A, V> @Nullable V run(Loader<A, V> loader, A argument) throws Exception {
    LoaderCall enclosing = outer;
    if (enclosing != null) {
      enclosing.need(this);
    }
    LoaderCall previous = CURRENT.get();
    CURRENT.set(this);
    try {
      return loader.load(argument);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw e;
    } finally {
      CURRENT.set(previous);
    }
  }

  /** Returns true the first time. */
  boolean markTimedOut() {
    return TIMED_OUT.compareAndSet(this, false, true);
  }

  private boolean isFinished() {
    return finished || over;
  }

  /** Notes that the loader has its result, and so needs nothing more. */
  void finish() {
    finished = true;
    needs = null;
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
    Queue<LoaderCall> needed = waiter.need(other);
    if (other.leadsTo(waiter)) {
      needed.remove(other);
      return false;
    }
    return true;
  }

  /** Returns all that it needs now. */
  Queue<LoaderCall> need(LoaderCall other) {
    Queue<LoaderCall> all = needs();
    // A loader may make any number of nested calls, one after another.
    for (LoaderCall first = all.peek(); first != null && first.isFinished(); first = all.peek()) {
      all.remove(first);
    }
    all.add(other);
    return all;
  }

  private Queue<LoaderCall> needs() {
    Queue<LoaderCall> all = needs;
    while (all == null) {
      NEEDS.compareAndSet(this, null, new ConcurrentLinkedQueue<LoaderCall>());
      all = needs;
    }
    return all;
  }

  private boolean leadsTo(LoaderCall target) {
    Set<LoaderCall> seen = new HashSet<>();
    Deque<LoaderCall> open = new ArrayDeque<>(List.of(this));
    while (!open.isEmpty()) {
      LoaderCall call = open.pop();
      if (call == target) {
        return true;
      }
      if (!call.isFinished() && seen.add(call)) {
        Queue<LoaderCall> needed = call.needs;
        if (needed != null) {
          open.addAll(needed);
        }
        if (call.partOf != null) {
          open.add(call.partOf);
        }
      }
    }
    return false;
  }
}
