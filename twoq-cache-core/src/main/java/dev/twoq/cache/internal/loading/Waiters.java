package dev.twoq.cache.internal.loading;

import dev.twoq.cache.internal.concurrent.Handles;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.Iterator;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Those who wait for one load, in order. A waiter keeps its place until it has been told, so
 * whoever fails to tell it leaves that to the {@link Watchdog}.
 */
final class Waiters {
  private final Line<Thread> threads = new Line<>();
  private final Line<Consumer<Outcome>> callbacks = new Line<>();

  /** The watchdog's latest alarm, which ends with true for a visit. */
  volatile @Nullable CompletableFuture<Boolean> alarm;

  /** A waiter's place, which is empty once it has left or been told. */
  static final class Place<T> {
    private static final VarHandle TAKEN =
        Handles.field(MethodHandles.lookup(), "taken", boolean.class);

    private final Line<T> line;
    private volatile boolean taken;
    private volatile @Nullable T waiter;

    private Place(Line<T> line, T waiter) {
      this.line = line;
      this.waiter = waiter;
    }

    /** Empty places go once they are half of all, so that leaving is O(1) in any order. */
    void leave() {
      if (waiter != null) {
        waiter = null;
        int left = line.left.incrementAndGet();
        if (2 * left >= line.joined.get() && line.left.compareAndSet(left, 0)) {
          line.joined.addAndGet(-left);
          for (Iterator<Place<T>> places = line.places.iterator(); places.hasNext(); ) {
            Place<T> place = places.next();
            if (place.waiter == null && !place.taken) {
              places.remove();
            }
          }
        }
      }
    }
  }

  private static final class Line<T> {
    final Queue<Place<T>> places = new ConcurrentLinkedQueue<>();
    final AtomicInteger joined = new AtomicInteger();
    final AtomicInteger left = new AtomicInteger();

    Place<T> join(T waiter) {
      Place<T> place = new Place<>(this, waiter);
      joined.incrementAndGet();
      places.add(place);
      return place;
    }

    boolean isEmpty() {
      for (Place<T> place : places) {
        if (place.waiter != null) {
          return false;
        }
      }
      return true;
    }
  }

  Place<Thread> addCallingThread() {
    return threads.join(Thread.currentThread());
  }

  /** If the callback throws, it is run again later. */
  Place<Consumer<Outcome>> add(Consumer<Outcome> callback) {
    return callbacks.join(callback);
  }

  boolean isEmpty() {
    return threads.isEmpty() && callbacks.isEmpty();
  }

  boolean hasCallbacks() {
    return !callbacks.isEmpty();
  }

  /** Each thread leaves by itself, so the watchdog wakes it again until it has. */
  void wakeThreads() {
    for (Place<Thread> place : threads.places) {
      LockSupport.unpark(place.waiter);
    }
  }

  /** Runs each callback once, however many threads call this. */
  void runCallbacks(Outcome outcome) {
    for (Place<Consumer<Outcome>> place : callbacks.places) {
      run(place, outcome);
    }
  }

  static void run(Place<Consumer<Outcome>> place, Outcome outcome) {
    Consumer<Outcome> callback = place.waiter;
    if (callback != null && Place.TAKEN.compareAndSet(place, false, true)) {
      place.waiter = null;
      try {
        callback.accept(outcome);
      } catch (Throwable failure) {
        place.taken = false;
        place.waiter = callback;
        throw failure;
      }
    }
  }
}
