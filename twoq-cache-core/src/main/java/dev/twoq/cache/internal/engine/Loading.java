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
import java.util.concurrent.ExecutionException;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** Runs loaders and waits for loads, outside every lock. */
final class Loading<K, V> {
  private final LoadLifecycle<K, V> loads;
  private final Counters counters;
  private final LongSupplier ticker;

  Loading(Store store, WritePreparer<K, V> preparer, LongSupplier ticker) {
    this.loads = new LoadLifecycle<>(store, preparer);
    this.counters = store.counters;
    this.ticker = ticker;
  }

  /** Loads a key that missed, or waits for whoever is loading it. Returns a stored value. */
  Object load(
      K key, int hash, @Nullable TimedNode refreshed, Loader<? super K, ? extends V> loader) {
    LoaderCall call = new LoaderCall();
    while (true) {
      Object begun = loads.begin(key, hash, call, refreshed);
      if (!(begun instanceof Load load)) {
        return begun;
      }
      Object result;
      if (load.call == call) {
        result = run(load, key, loader);
      } else if (load.call.canBeAwaited()) {
        result = await(load);
      } else {
        result = run(LoadLifecycle.detach(load, call), key, loader);
      }
      if (result != Load.RETRY) {
        return valueOrThrow(load, result);
      }
    }
  }

  private Object run(Load load, K key, Loader<? super K, ? extends V> loader) {
    V value;
    try {
      value = timed(load.call, loader, key);
    } catch (Throwable failure) {
      return loads.fail(load, failure);
    }
    return loads.succeed(load, value);
  }

  /** Like {@link #load}, but completes the caller's own future and never waits. */
  void loadAsync(
      K key,
      int hash,
      @Nullable TimedNode refreshed,
      Loader<? super K, ? extends CompletionStage<? extends V>> loader,
      CompletableFuture<V> answer) {
    LoaderCall call = new LoaderCall();
    Object begun = loads.begin(key, hash, call, refreshed);
    if (!(begun instanceof Load found)) {
      answer.complete(Values.fromStored(begun));
      return;
    }
    Load load =
        found.call == call || found.call.canBeAwaited() ? found : LoadLifecycle.detach(found, call);
    if (load.call == call) {
      start(load, key, loader, result -> complete(answer, load, result));
      return;
    }
    var unused =
        load.result
            .thenAccept(
                result -> {
                  if (result == Load.RETRY) {
                    loadAsync(key, hash, null, loader, answer);
                  } else {
                    complete(answer, load, result);
                  }
                })
            .exceptionally(
                failure -> {
                  answer.completeExceptionally(failure);
                  return null;
                });
  }

  private void start(
      Load load,
      K key,
      Loader<? super K, ? extends CompletionStage<? extends V>> loader,
      Consumer<Object> owner) {
    long start = ticker.getAsLong();
    BiConsumer<@Nullable V, @Nullable Throwable> end =
        (value, failure) -> {
          finish(load.call, failure == null, start);
          owner.accept(
              failure == null ? loads.succeed(load, value) : loads.fail(load, unwrap(failure)));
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
    if (result instanceof Load.Failure failure) {
      Object fallback = loads.fallback(load, failure.cause());
      if (fallback == null) {
        answer.completeExceptionally(failure.cause());
      } else {
        answer.complete(Values.fromStored(fallback));
      }
    } else {
      answer.complete(Values.fromStored(result));
    }
  }

  /** A key that missed, and the node whose refresh that was, if any. */
  record Miss<K>(K key, int hash, @Nullable TimedNode refreshed) {}

  /** Loads keys with one call, then waits for those that others are loading. Adds stored values. */
  void loadAll(
      List<Miss<K>> misses,
      Loader<? super Set<K>, ? extends Map<K, ? extends V>> loader,
      Map<K, Object> found) {
    LoaderCall call = new LoaderCall();
    Map<K, Load> own = new LinkedHashMap<>();
    Map<Miss<K>, Load> awaited = new LinkedHashMap<>();
    try {
      for (Miss<K> miss : misses) {
        Object begun = loads.begin(miss.key(), miss.hash(), call, miss.refreshed());
        if (!(begun instanceof Load load)) {
          found.put(miss.key(), begun);
        } else if (load.call == call) {
          own.put(miss.key(), load);
        } else if (load.call.canBeAwaited()) {
          awaited.put(miss, load);
        } else {
          own.put(miss.key(), LoadLifecycle.detach(load, call));
        }
      }
      if (!own.isEmpty()) {
        runAll(call, own, loader)
            .forEach(
                (key, result) ->
                    found.put(key, valueOrThrow(requireNonNull(own.get(key)), result)));
      }
    } finally {
      // Keys that the loader left out, or that an exception kept it from reaching.
      own.values().stream()
          .filter(load -> !load.result.isDone())
          .forEach(load -> loads.end(load, Load.RETRY));
    }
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

  private Map<K, Object> runAll(
      LoaderCall call,
      Map<K, Load> own,
      Loader<? super Set<K>, ? extends Map<K, ? extends V>> loader) {
    Map<K, Object> results = new HashMap<>();
    Map<K, ? extends V> values;
    try {
      values =
          requireNonNull(
              timed(call, loader, Collections.unmodifiableSet(own.keySet())),
              "The loader returned null in place of a map");
    } catch (Throwable failure) {
      own.forEach((key, load) -> results.put(key, loads.fail(load, failure)));
      return results;
    }
    // Storing one key may run a listener that asks for the next, which is still this call's to end.
    call.enclose(
        () ->
            own.forEach(
                (key, load) -> {
                  if (values.containsKey(key)) {
                    results.put(key, loads.succeed(load, values.get(key)));
                  }
                }));
    return results;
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
      return load.result.get();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new LoadException(e);
    } catch (ExecutionException e) {
      throw new IllegalStateException("A load's future carries failures as values", e);
    }
  }

  private Object valueOrThrow(Load load, Object result) {
    if (!(result instanceof Load.Failure failure)) {
      return result;
    }
    Object fallback = loads.fallback(load, failure.cause());
    if (fallback != null) {
      return fallback;
    }
    if (failure.cause() instanceof Error error) {
      throw error;
    }
    throw new LoadException(failure.cause());
  }
}
