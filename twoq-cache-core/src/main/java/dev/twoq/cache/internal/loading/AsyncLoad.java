package dev.twoq.cache.internal.loading;

import static java.util.Objects.requireNonNull;

import dev.twoq.cache.Loader;
import dev.twoq.cache.internal.seam.Terms;
import dev.twoq.cache.internal.store.Values;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One caller's asynchronous load of one key. It never blocks, and its future is its own. */
final class AsyncLoad<K, V> {
  final CompletableFuture<V> answer = new CompletableFuture<>();

  private final LoadLifecycle<K, V> loads;
  private final Wanted<K> wanted;
  private final Loader<Terms, ? extends CompletionStage<? extends V>> loader;

  /** A later attempt runs on another thread, which does not know the enclosing call. */
  private final @Nullable LoaderCall outer = LoaderCall.current();

  AsyncLoad(
      LoadLifecycle<K, V> loads,
      Wanted<K> wanted,
      Loader<Terms, ? extends CompletionStage<? extends V>> loader) {
    this.loads = loads;
    this.wanted = wanted;
    this.loader = loader;
  }

  void attempt() {
    Load<K> own = null;
    try {
      own = new Load<>(wanted, loads.clock.start(outer));
      LoadLifecycle.Turn turn = loads.begin(own);
      if (turn instanceof LoadLifecycle.Take take) {
        answer.complete(Values.fromStored(take.stored()));
      } else if (turn instanceof LoadLifecycle.Wait wait) {
        waitFor(wait.load());
      } else {
        start(own);
      }
    } catch (Throwable failure) {
      if (own != null) {
        own.call.over = true;
      }
      answer.completeExceptionally(failure);
    }
  }

  private void waitFor(Load<?> other) {
    Waiters.Place<Consumer<Outcome>> place = other.waiters().add(this::otherEnded);
    // A caller that is cancelled or times out leaves nothing with the load.
    var unused = answer.handle((value, failure) -> leave(place));
    watch(other, place);
  }

  private static boolean leave(Waiters.Place<?> place) {
    place.leave();
    return true;
  }

  private void watch(Load<?> load, Waiters.Place<Consumer<Outcome>> place) {
    long patience = loads.clock.patienceFor(load);
    Outcome outcome = load.outcome();
    if (outcome == null) {
      loads.watchdog.watch(load, patience);
    } else {
      Waiters.run(place, outcome);
    }
  }

  private void otherEnded(Outcome outcome) {
    if (!answer.isDone() && !answerWith(outcome)) {
      attempt();
    }
  }

  private void start(Load<K> load) {
    CompletionStage<? extends V> source;
    try {
      source =
          requireNonNull(
              load.call.run(loader, load), "The loader returned null in place of a future");
    } catch (Throwable failure) {
      ownEnded(load, null, failure);
      return;
    }
    load.call.source = source instanceof CompletableFuture<?> future ? future : null;
    source.whenComplete((value, failure) -> ownEnded(load, value, unwrap(failure)));
    if (load.isRunning() && loads.clock.hasTimeout()) {
      // This caller stays with its own load, as a blocking one must, unless a stale value will do.
      watch(load, load.waiters().add(this::ownTimedOut));
    }
  }

  private void ownTimedOut(Outcome outcome) {
    if (outcome == Outcome.GivenUp.TIMED_OUT && !answer.isDone()) {
      answerWith(outcome);
    }
  }

  private void ownEnded(Load<K> load, @Nullable V value, @Nullable Throwable failure) {
    try {
      Aftermath aftermath = loads.newAftermath();
      try {
        Outcome outcome = loads.conclude(load, value, failure, aftermath);
        aftermath.add(() -> answerWith(outcome));
      } finally {
        load.call.over = true;
        aftermath.run();
      }
    } catch (Throwable cutShort) {
      load.call.over = true;
      answer.completeExceptionally(cutShort);
    }
  }

  /** Returns false if the outcome has nothing for this caller. */
  private boolean answerWith(Outcome outcome) {
    Outcome own;
    try {
      own = answer.isDone() ? outcome : loads.orFallback(wanted, outcome);
    } catch (Throwable failure) {
      own = new Outcome.Failed(failure);
    }
    if (own instanceof Outcome.Failed failed) {
      answer.completeExceptionally(failed.cause());
    } else if (own instanceof Outcome.Loaded loaded) {
      answer.complete(Values.fromStored(loaded.stored()));
    }
    return !(own instanceof Outcome.GivenUp);
  }

  private static @Nullable Throwable unwrap(@Nullable Throwable failure) {
    return failure instanceof CompletionException && failure.getCause() != null
        ? failure.getCause()
        : failure;
  }
}
