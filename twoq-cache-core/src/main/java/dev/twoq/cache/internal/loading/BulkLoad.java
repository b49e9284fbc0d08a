package dev.twoq.cache.internal.loading;

import static java.util.Objects.requireNonNull;

import dev.twoq.cache.Loader;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** One round of a bulk load: one call of the loader, and then a wait for the others' loads. */
final class BulkLoad<K, V> {
  private final LoadLifecycle<K, V> loads;
  private final Loader<? super Set<K>, ? extends Map<K, ? extends V>> loader;
  private final Map<K, Object> found;

  private final LoaderCall call;
  private final DeferredCallbacks callbacks;
  private final List<Load<K>> own = new ArrayList<>();
  private final Map<Load<K>, Outcome> outcomes = new LinkedHashMap<>();
  private final List<Awaited<K>> awaited = new ArrayList<>();

  private record Awaited<K>(LoadRequest<K> request, Load<?> load) {}

  /** Takes the map that it adds stored values to. */
  BulkLoad(
      LoadLifecycle<K, V> loads,
      Loader<? super Set<K>, ? extends Map<K, ? extends V>> loader,
      Map<K, Object> found) {
    this.loads = loads;
    this.loader = loader;
    this.found = found;
    call = loads.clock.start(LoaderCall.current());
    callbacks = loads.newCallbacks();
  }

  /** Returns the keys that need another round, because the loads of others gave them nothing. */
  List<LoadRequest<K>> run(List<LoadRequest<K>> misses) {
    try {
      misses.forEach(this::begin);
      if (!own.isEmpty()) {
        callLoader();
      }
    } finally {
      call.over = true;
      // Keys that the loader left out, or that an exception kept it from reaching.
      for (Load<K> load : own) {
        if (!outcomes.containsKey(load)) {
          loads.end(load, Outcome.GivenUp.WITHDRAWN, callbacks);
        }
      }
      callbacks.run();
    }
    outcomes.forEach((load, outcome) -> take(load.request, outcome));
    List<LoadRequest<K>> again = new ArrayList<>();
    for (Awaited<K> other : awaited) {
      if (!take(other.request, loads.await(other.load))) {
        again.add(other.request);
      }
    }
    return again;
  }

  private void begin(LoadRequest<K> request) {
    Load<K> load = new Load<>(request, call);
    LoadLifecycle.Turn turn = loads.begin(load);
    if (turn instanceof LoadLifecycle.Take take) {
      found.put(request.key(), take.stored());
    } else if (turn instanceof LoadLifecycle.Wait wait) {
      awaited.add(new Awaited<>(request, wait.load()));
    } else {
      own.add(load);
    }
  }

  private void callLoader() {
    Set<K> keys = new LinkedHashSet<>();
    own.forEach(load -> keys.add(load.request.key()));
    Map<K, ? extends V> values;
    try {
      values =
          requireNonNull(
              call.run(loader, Collections.unmodifiableSet(keys)),
              "The loader returned null in place of a map");
    } catch (Throwable failure) {
      loads.clock.finish(call, false);
      own.forEach(load -> outcomes.put(load, loads.fail(load, failure, callbacks)));
      return;
    }
    loads.clock.finish(call, true);
    for (Load<K> load : own) {
      if (values.containsKey(load.request.key())) {
        outcomes.put(load, loads.succeed(load, values.get(load.request.key()), callbacks));
      }
    }
  }

  private boolean take(LoadRequest<K> request, Outcome outcome) {
    Object stored = loads.valueOrThrow(request, outcome);
    if (stored != null) {
      found.put(request.key(), stored);
    }
    return stored != null;
  }
}
