package dev.twoq.cache.internal.engine;

import static java.util.Objects.requireNonNull;

import dev.twoq.cache.LoadException;
import dev.twoq.cache.Loader;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import java.util.function.BiConsumer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** Runs loaders and waits for loads, outside every lock. */
final class Loading<K, V> {
  private final LoadLifecycle<K, V> loads;
  private final Counters counters;
  private final LongSupplier ticker;

  /** A key that missed, and the node whose refresh the caller has claimed, if that was the miss. */
  record Miss<K>(K key, int hash, @Nullable TimedNode refreshed) {}

  Loading(Store store, WritePreparer<K, V> preparer, LongSupplier ticker) {
    this.loads = new LoadLifecycle<>(store, preparer);
    this.counters = store.counters;
    this.ticker = ticker;
  }

  /** Loads a key, or waits for whoever is loading it. Returns a stored value. */
  Object load(Miss<K> miss, Loader<? super K, ? extends V> loader) {
    LoaderCall call = new LoaderCall(LoaderCall.current());
    while (true) {
      Object begun = loads.begin(miss, call);
      if (!(begun instanceof Load load)) {
        return begun;
      }
      Object result = load.call == call ? run(load, miss.key(), loader) : await(load);
      if (result != Load.RETRY) {
        return valueOrThrow(load, result);
      }
    }
  }

  private Object run(Load load, K key, Loader<? super K, ? extends V> loader) {
    Aftermath aftermath = new Aftermath();
    Object result;
    try {
      result = loads.succeed(load, timed(load.call, loader, key), aftermath);
    } catch (Throwable failure) {
      result = loads.fail(load, failure, aftermath);
    }
    aftermath.run();
    return result;
  }

  /** Like {@link #load}, but never waits. The future is the caller's own. */
  CompletableFuture<V> loadAsync(
      Miss<K> miss, Loader<? super K, ? extends CompletionStage<? extends V>> loader) {
    CompletableFuture<V> answer = new CompletableFuture<>();
    loadAsync(miss, loader, LoaderCall.current(), answer);
    return answer;
  }

  /** A retry runs on the thread that gave up, so the enclosing call is passed along. */
  private void loadAsync(
      Miss<K> miss,
      Loader<? super K, ? extends CompletionStage<? extends V>> loader,
      @Nullable LoaderCall outer,
      CompletableFuture<V> answer) {
    LoaderCall call = new LoaderCall(outer);
    Object begun = loads.begin(miss, call);
    if (!(begun instanceof Load load)) {
      answer.complete(Values.fromStored(begun));
    } else if (load.call == call) {
      start(load, miss.key(), loader, answer);
    } else {
      load.whenEnded(
          result -> {
            try {
              if (result == Load.RETRY) {
                loadAsync(miss, loader, outer, answer);
              } else {
                complete(answer, load, result);
              }
            } catch (Throwable failure) {
              answer.completeExceptionally(failure);
            }
          });
    }
  }

  private void start(
      Load load,
      K key,
      Loader<? super K, ? extends CompletionStage<? extends V>> loader,
      CompletableFuture<V> answer) {
    long start = ticker.getAsLong();
    BiConsumer<@Nullable V, @Nullable Throwable> end =
        (value, failure) -> {
          finish(load.call, failure == null, start);
          Aftermath aftermath = new Aftermath();
          Object result =
              failure == null
                  ? loads.succeed(load, value, aftermath)
                  : loads.fail(load, unwrap(failure), aftermath);
          aftermath.add(() -> complete(answer, load, result));
          aftermath.run();
        };
    try {
      requireNonNull(load.call.run(loader, key), "The loader returned null in place of a future")
          .whenComplete(end);
    } catch (Throwable failure) {
      end.accept(null, failure);
    }
  }

  private static Throwable unwrap(Throwable failure) {
    Throwable cause = failure.getCause();
    return failure instanceof CompletionException && cause != null ? cause : failure;
  }

  private void complete(CompletableFuture<V> answer, Load load, Object result) {
    Object outcome = loads.orFallback(load, result);
    if (outcome instanceof Load.Failure failure) {
      answer.completeExceptionally(failure.cause());
    } else {
      answer.complete(Values.fromStored(outcome));
    }
  }

  /** Loads keys with one call, then waits for those that others are loading. Adds stored values. */
  void loadAll(
      List<Miss<K>> misses,
      Loader<? super Set<K>, ? extends Map<K, ? extends V>> loader,
      Map<K, Object> found) {
    LoaderCall call = new LoaderCall(LoaderCall.current());
    Map<K, Load> own = new LinkedHashMap<>();
    Map<K, Object> results = new HashMap<>();
    Map<Miss<K>, Load> awaited = new LinkedHashMap<>();
    Aftermath aftermath = new Aftermath();
    try {
      for (Miss<K> miss : misses) {
        Object begun = loads.begin(miss, call);
        if (!(begun instanceof Load load)) {
          found.put(miss.key(), begun);
        } else if (load.call == call) {
          own.put(miss.key(), load);
        } else {
          awaited.put(miss, load);
        }
      }
      if (!own.isEmpty()) {
        runAll(call, own, loader, results, aftermath);
      }
    } finally {
      // Keys that the loader left out, or that an exception kept it from reaching.
      own.values().stream()
          .filter(load -> load.result() == null)
          .forEach(load -> loads.end(load, Load.RETRY, aftermath));
      aftermath.run();
    }
    results.forEach(
        (key, result) -> found.put(key, valueOrThrow(requireNonNull(own.get(key)), result)));
    List<Miss<K>> again = new ArrayList<>();
    awaited.forEach(
        (miss, load) -> {
          Object result = await(load);
          if (result == Load.RETRY) {
            again.add(miss);
          } else {
            found.put(miss.key(), valueOrThrow(load, result));
          }
        });
    if (!again.isEmpty()) {
      loadAll(again, loader, found);
    }
  }

  private void runAll(
      LoaderCall call,
      Map<K, Load> own,
      Loader<? super Set<K>, ? extends Map<K, ? extends V>> loader,
      Map<K, Object> results,
      Aftermath aftermath) {
    Map<K, ? extends V> values;
    try {
      values =
          requireNonNull(
              timed(call, loader, Collections.unmodifiableSet(own.keySet())),
              "The loader returned null in place of a map");
    } catch (Throwable failure) {
      own.forEach((key, load) -> results.put(key, loads.fail(load, failure, aftermath)));
      return;
    }
    own.forEach(
        (key, load) -> {
          if (values.containsKey(key)) {
            results.put(key, loads.succeed(load, values.get(key), aftermath));
          }
        });
  }

  private <A, R> @Nullable R timed(LoaderCall call, Loader<A, R> loader, A argument)
      throws Exception {
    long start = ticker.getAsLong();
    boolean success = false;
    try {
      R result = call.run(loader, argument);
      success = true;
      return result;
    } finally {
      finish(call, success, start);
    }
  }

  private void finish(LoaderCall call, boolean success, long start) {
    call.finish();
    counters.loaded(success, ticker.getAsLong() - start);
  }

  private static Object await(Load load) {
    try {
      return load.await();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new LoadException(e);
    }
  }

  private Object valueOrThrow(Load load, Object result) {
    Object outcome = loads.orFallback(load, result);
    if (!(outcome instanceof Load.Failure failure)) {
      return outcome;
    }
    if (failure.cause() instanceof Error error) {
      throw error;
    }
    throw new LoadException(failure.cause());
  }
}
