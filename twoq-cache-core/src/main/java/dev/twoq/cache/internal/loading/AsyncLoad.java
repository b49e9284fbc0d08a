package dev.twoq.cache.internal.loading;

import static java.util.Objects.requireNonNull;

import dev.twoq.cache.Loader;
import dev.twoq.cache.internal.store.Values;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One caller's asynchronous load of one key. It never blocks, and its future is its own. */
final class AsyncLoad<K, V> {
  final CompletableFuture<V> answer = new CompletableFuture<>();

  private final LoadLifecycle<K, V> loads;
  private final LoadRequest<K> request;
  private final Loader<? super K, ? extends CompletionStage<? extends V>> loader;

  /** A later attempt runs on another thread, which does not know the enclosing call. */
  private final @Nullable LoaderCall outer = LoaderCall.current();

  /** A caller runs one load at most, which the watchdog may try to end too. */
  private final AtomicBoolean ending = new AtomicBoolean();

  private record Result<V>(@Nullable V value, @Nullable Throwable failure) {}

  AsyncLoad(
      LoadLifecycle<K, V> loads,
      LoadRequest<K> request,
      Loader<? super K, ? extends CompletionStage<? extends V>> loader) {
    this.loads = loads;
    this.request = request;
    this.loader = loader;
  }

  void attempt() {
    Load<K> own = null;
    try {
      own = new Load<>(request, loads.clock.start(outer));
      LoadLifecycle.Turn turn = loads.begin(own);
      if (turn instanceof LoadLifecycle.Take take) {
        answer.complete(Values.fromStored(take.stored()));
      } else if (turn instanceof LoadLifecycle.Wait wait) {
        loads.whenEnded(
            wait.load(),
            answer,
            new Consumer<Outcome>() {
              @Override
              public void accept(Outcome outcome) {
                otherEnded(outcome);
              }
            });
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

  private void otherEnded(Outcome outcome) {
    if (!answerWith(outcome)) {
      Helpers.LOADERS.execute(
          new Runnable() {
            @Override
            public void run() {
              if (!answer.isDone()) {
                attempt();
              }
            }
          });
    }
  }

  private void start(Load<K> load) {
    CompletionStage<? extends V> source;
    try {
      source =
          requireNonNull(
              load.call.run(loader, load.request.key()),
              "The loader returned null in place of a future");
    } catch (Throwable failure) {
      ownEnded(load, null, failure);
      return;
    }
    // A minimal stage refuses to say whether it is done, but its copy does not.
    CompletableFuture<? extends V> future =
        source instanceof CompletableFuture ? source.toCompletableFuture() : null;
    if (future != null && future.isDone()) {
      // Not in a callback, whose overflow the future would swallow and leave this caller waiting.
      Result<V> result = future.<Result<V>>handle(Result::new).join();
      ownEnded(load, result.value, unwrap(result.failure));
      return;
    }
    Runnable endWithSource =
        () -> source.whenComplete((value, failure) -> ownEnded(load, value, unwrap(failure)));
    endWithSource.run();
    if (!load.isRunning()) {
      return;
    }
    load.call.rescue = endWithSource;
    load.call.source = future;
    if (loads.clock.hasTimeout()) {
      loads.whenEnded(
          load,
          answer,
          new Consumer<Outcome>() {
            @Override
            public void accept(Outcome outcome) {
              ownGivenUp(outcome, source);
            }
          });
    }
  }

  /** This caller stays with its own load, as a blocking one must, unless a stale value will do. */
  private void ownGivenUp(Outcome outcome, CompletionStage<? extends V> source) {
    if (outcome == Outcome.GivenUp.TIMED_OUT) {
      answerWith(outcome);
    } else if (outcome == Outcome.GivenUp.WITHDRAWN) {
      // The thread that had the result has failed, perhaps before it could tell this caller.
      source.whenCompleteAsync(
          new BiConsumer<@Nullable V, @Nullable Throwable>() {
            @Override
            public void accept(@Nullable V value, @Nullable Throwable failure) {
              answerWith(
                  failure == null
                      ? new Outcome.Loaded(Values.toStored(value))
                      : new Outcome.Failed(requireNonNull(unwrap(failure))));
            }
          },
          CompletableFuture.delayedExecutor(1, TimeUnit.SECONDS, Helpers.NOTIFIERS));
    }
  }

  private void ownEnded(Load<K> load, @Nullable V value, @Nullable Throwable failure) {
    if (!ending.compareAndSet(false, true)) {
      return;
    }
    try {
      DeferredCallbacks callbacks = loads.newCallbacks();
      try {
        Outcome outcome = loads.conclude(load, value, failure, callbacks);
        if (answer.getNumberOfDependents() == 0) {
          // That runs nobody's code, and callbacks may be put off.
          answerWith(outcome);
        } else {
          callbacks.add(() -> answerWith(outcome));
        }
      } finally {
        load.call.over = true;
        callbacks.run();
      }
    } catch (Throwable cutShort) {
      load.call.over = true;
      answer.completeExceptionally(cutShort);
    }
  }

  /** Returns false if the outcome has nothing for this caller. */
  private boolean answerWith(Outcome outcome) {
    Outcome own = answer.isDone() ? outcome : loads.orFallbackOrFailure(request, outcome);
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
