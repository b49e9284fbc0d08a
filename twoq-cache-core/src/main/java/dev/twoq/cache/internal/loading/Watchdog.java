package dev.twoq.cache.internal.loading;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/**
 * Visits the loads that somebody waits for, on the JDK's shared timer. It gives up those that are
 * overdue, and finishes the job for a caller that ran out of stack or heap before it could tell its
 * waiters. A load that nobody waits for costs nothing.
 */
final class Watchdog {
  private static final long LONGEST_ABSENCE = TimeUnit.MILLISECONDS.toNanos(500);

  private final LoadClock clock;

  Watchdog(LoadClock clock) {
    this.clock = clock;
  }

  /** Plans a visit unless one is planned, given the nanoseconds that the load has left. */
  void watch(Load<?> load, long patience) {
    watch(load, patience, false);
  }

  private void watch(Load<?> load, long patience, boolean sourceWasDone) {
    Waiters waiters = load.waiters();
    CompletableFuture<Boolean> planned = waiters.alarm;
    if (planned != null && !planned.isDone()) {
      return;
    }
    CompletableFuture<Boolean> alarm = new CompletableFuture<>();
    var unused =
        alarm.thenAccept(
            new Consumer<Boolean>() {
              @Override
              public void accept(Boolean rang) {
                if (rang) {
                  visit(load, sourceWasDone);
                }
              }
            });
    long delay = patience > 0 ? Math.min(patience, LONGEST_ABSENCE) : LONGEST_ABSENCE;
    // It is set before it is published, so that a failure leaves none that never rings. Two threads
    // may each set one; the later visit of the two then finds the next one planned.
    waiters.alarm = alarm.completeOnTimeout(true, delay, TimeUnit.NANOSECONDS);
  }

  /** Cancels the next visit to a load whose waiters have all been told. */
  static void dismiss(Waiters waiters) {
    CompletableFuture<Boolean> alarm = waiters.alarm;
    if (alarm != null && waiters.isEmpty()) {
      alarm.complete(false);
    }
  }

  private void visit(Load<?> load, boolean sourceWasDone) {
    Waiters waiters = load.waiters();
    boolean sourceIsDone = false;
    long patience = 0;
    try {
      Future<?> source = load.source();
      sourceIsDone = source != null && source.isDone();
      if (sourceWasDone && sourceIsDone) {
        // The thread that had the result has failed, or is held up, before it could end the load.
        Runnable rescue = load.call.rescue;
        if (rescue == null) {
          load.end(Outcome.GivenUp.WITHDRAWN);
        } else {
          Helpers.NOTIFIERS.execute(rescue);
        }
      }
      patience = clock.patienceFor(load);
      tellWaiters(load);
    } finally {
      if (!waiters.isEmpty()) {
        watch(load, patience, sourceIsDone);
      }
    }
  }

  /** Tells the waiters of a load that has ended, and runs none of their code on this thread. */
  static void tellWaiters(Load<?> load) {
    Outcome outcome = load.outcome();
    Waiters waiters = load.waitersIfAny();
    if (outcome != null && waiters != null) {
      waiters.wakeThreads();
      if (waiters.hasCallbacks()) {
        Helpers.NOTIFIERS.execute(callbacksOf(waiters, outcome));
      }
    }
  }

  static Runnable callbacksOf(Waiters waiters, Outcome outcome) {
    return new Runnable() {
      @Override
      public void run() {
        waiters.runCallbacks(outcome);
        dismiss(waiters);
      }
    };
  }
}
