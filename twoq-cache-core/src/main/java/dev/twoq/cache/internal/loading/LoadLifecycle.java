package dev.twoq.cache.internal.loading;

import dev.twoq.cache.LoadException;
import dev.twoq.cache.internal.claims.Claim;
import dev.twoq.cache.internal.store.Counters;
import dev.twoq.cache.internal.store.Fills;
import dev.twoq.cache.internal.store.Reads;
import dev.twoq.cache.internal.store.Values;
import dev.twoq.cache.internal.store.Write;
import dev.twoq.cache.internal.store.WritePreparer;
import java.nio.channels.ClosedByInterruptException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Starts, ends and waits for loads, whether they are blocking, asynchronous or in bulk. */
final class LoadLifecycle<K, V> {
  private static final int MAX_CAUSES = 16;

  /** Under a load timeout a caller waits for this many loads at most, and then loads by itself. */
  private static final int MAX_WAITS = 2;

  /** What a caller does after a miss. */
  sealed interface Turn {}

  /** It takes a value that has arrived meanwhile. */
  record Take(Object stored) implements Turn {}

  /** It runs its own load, and must end it. */
  record Run() implements Turn {}

  /** It waits for another's load, which is safe. */
  record Wait(Load<?> load) implements Turn {}

  final LoadClock clock;
  final Watchdog watchdog;

  private final Fills fills;
  private final Reads reads;
  private final WritePreparer<K, V> preparer;
  private final Counters counters;

  LoadLifecycle(
      Fills fills, Reads reads, WritePreparer<K, V> preparer, Counters counters, LoadClock clock) {
    this.fills = fills;
    this.reads = reads;
    this.preparer = preparer;
    this.counters = counters;
    this.clock = clock;
    watchdog = new Watchdog(clock);
  }

  DeferredCallbacks newCallbacks() {
    return new DeferredCallbacks(fills.newRemovals());
  }

  /** Takes the load that the caller would run. Its call must be marked as over in the end. */
  Turn begin(Load<K> own) {
    return begin(own, null);
  }

  /** The same for a caller that has a claim already. The load may get that one, or another. */
  Turn begin(Load<K> own, @Nullable Claim held) {
    LoadRequest<K> request = own.request;
    if (request.refresh() || (request.waits >= MAX_WAITS && clock.hasTimeout())) {
      own.claim = fills.claim(request.key(), request.hash());
      return new Run();
    }
    while (true) {
      Claim.Answer answer = fills.claimShared(request.key(), request.hash(), own, held);
      if (answer instanceof Claim.Granted granted) {
        own.claim = granted.claim();
        return new Run();
      }
      if (answer instanceof Claim.Arrived arrived) {
        return new Take(arrived.stored());
      }
      Load<?> other = (Load<?>) ((Claim.Taken) answer).holder();
      if (clock.patienceFor(other) > 0) {
        request.waits++;
        // In place of a deadlock the caller runs a load that has no claim.
        return own.call.canWaitFor(other.call) ? new Wait(other) : new Run();
      }
      Watchdog.tellWaiters(other);
    }
  }

  /**
   * Ends a load whose loader has returned, and gives the outcome for its caller. If the value
   * cannot be weighed or stored, that is this caller's failure alone.
   */
  Outcome succeed(Load<K> load, @Nullable V value, DeferredCallbacks callbacks) {
    Outcome outcome;
    try {
      Claim claim = load.claim;
      Object winner = null;
      if (claim != null) {
        Write write = preparer.prepareResult(load.request.key(), value, null, null);
        winner = fills.fill(claim, write, callbacks.removals) ? null : claim.winner();
      }
      outcome = new Outcome.Loaded(winner == null ? Values.toStored(value) : winner);
    } catch (Throwable failure) {
      return withdraw(load, failure, callbacks);
    }
    publish(load, outcome, callbacks);
    return outcome;
  }

  /**
   * Ends a load whose loader has failed, and gives the outcome for its caller. If this thread was
   * interrupted, the failure is its alone.
   */
  Outcome fail(Load<K> load, Throwable cause, DeferredCallbacks callbacks) {
    end(load, forWaiters(cause), callbacks);
    return new Outcome.Failed(cause);
  }

  static Outcome forWaiters(Throwable failure) {
    return isInterruption(failure) ? Outcome.GivenUp.WITHDRAWN : new Outcome.Failed(failure);
  }

  /** Ends a load with a failure of its caller's own, and has the waiters start again. */
  Outcome withdraw(Load<K> load, Throwable cause, DeferredCallbacks callbacks) {
    end(load, Outcome.GivenUp.WITHDRAWN, callbacks);
    return new Outcome.Failed(cause);
  }

  /** Ends a load without storing anything. */
  void end(Load<K> load, Outcome outcome, DeferredCallbacks callbacks) {
    try {
      publish(load, outcome, callbacks);
    } finally {
      Claim claim = load.claim;
      if (claim != null) {
        fills.release(claim, callbacks.removals);
      }
    }
  }

  /** Gives the waiters their outcome. */
  static void publish(Load<?> load, Outcome outcome, DeferredCallbacks callbacks) {
    load.end(outcome);
    Waiters waiters = load.waitersIfAny();
    if (waiters == null) {
      return;
    }
    if (load.outcome() instanceof Outcome.GivenUp) {
      // Those who start again run loaders of their own.
      Watchdog.tellWaiters(load);
    } else {
      callbacks.add(Watchdog.callbacksOf(waiters, outcome));
    }
  }

  /** Blocks until another's load has ended or been given up. */
  Outcome await(Load<?> load) {
    Waiters.Place<Thread> place = load.waiters().addCallingThread();
    try {
      while (true) {
        long patience = clock.patienceFor(load);
        if (patience > 0) {
          watchdog.watch(load, patience);
        }
        // Nothing that may park comes between this look and the park, or it would use up the wake.
        Outcome outcome = load.outcome();
        if (outcome != null) {
          return outcome;
        }
        if (Thread.currentThread().isInterrupted()) {
          throw new LoadException(new InterruptedException());
        }
        if (patience == LoadClock.NO_LIMIT) {
          LockSupport.park(load);
        } else {
          LockSupport.parkNanos(load, patience);
        }
      }
    } finally {
      place.leave();
      if (load.outcome() != null) {
        Watchdog.dismiss(load.waiters());
      }
    }
  }

  /** Runs a callback once a load has ended or been given up, unless the answer is done by then. */
  void whenEnded(Load<?> load, CompletableFuture<?> answer, Consumer<Outcome> callback) {
    Waiters.Place<Consumer<Outcome>> place =
        load.waiters()
            .add(
                new Consumer<Outcome>() {
                  @Override
                  public void accept(Outcome outcome) {
                    if (!answer.isDone()) {
                      callback.accept(outcome);
                    }
                  }
                });
    // A caller that is cancelled or times out leaves nothing with the load.
    var unused =
        answer.handle(
            new BiFunction<@Nullable Object, @Nullable Throwable, Boolean>() {
              @Override
              public Boolean apply(@Nullable Object value, @Nullable Throwable failure) {
                place.leave();
                return true;
              }
            });
    long patience = clock.patienceFor(load);
    Outcome outcome = load.outcome();
    if (outcome == null) {
      watchdog.watch(load, patience);
    } else {
      Waiters.run(place, outcome);
    }
  }

  /** Like {@link #orFallback}, for a caller that cannot be thrown at. */
  Outcome orFallbackOrFailure(LoadRequest<K> request, Outcome outcome) {
    try {
      return orFallback(request, outcome);
    } catch (Throwable failure) {
      return new Outcome.Failed(failure);
    }
  }

  /**
   * Returns the outcome for one caller. For a failure or a timeout that may be an old value: the
   * one that it was refreshing, or one that expired less than {@code staleIfError} ago.
   */
  Outcome orFallback(LoadRequest<K> request, Outcome outcome) {
    boolean excused =
        outcome == Outcome.GivenUp.TIMED_OUT
            || (outcome instanceof Outcome.Failed failed && !isError(failed.cause()));
    Object stale =
        excused && (request.refresh() || reads.keepsStale())
            ? reads.peekStale(request.key(), request.hash())
            : null;
    if (stale == null) {
      return outcome;
    }
    counters.servedStale();
    return new Outcome.Loaded(stale);
  }

  /** Returns the stored value for a blocking caller, or null if it is to start again. */
  @Nullable Object valueOrThrow(LoadRequest<K> request, Outcome outcome) {
    Outcome own = orFallback(request, outcome);
    if (own instanceof Outcome.Failed failed) {
      if (failed.cause() instanceof Error error) {
        throw error;
      }
      throw new LoadException(failed.cause());
    }
    return own instanceof Outcome.Loaded loaded ? loaded.stored() : null;
  }

  /** An integration may wrap whatever a method throws in one exception of its own. */
  private static boolean isError(Throwable failure) {
    return failure instanceof Error || failure.getCause() instanceof Error;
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

  /** Counts the end of a loader's call, and ends its one load. */
  Outcome conclude(
      Load<K> load, @Nullable V value, @Nullable Throwable failure, DeferredCallbacks callbacks) {
    try {
      clock.finish(load.call, failure == null);
    } catch (Throwable tickerFailed) {
      return withdraw(load, tickerFailed, callbacks);
    }
    return failure == null ? succeed(load, value, callbacks) : fail(load, failure, callbacks);
  }
}
