package dev.twoq.cache.internal.loading;

import dev.twoq.cache.Loader;

/** Loads one key on the caller's thread, or waits for whoever is loading it. */
final class BlockingLoads<K, V> {
  private final LoadLifecycle<K, V> loads;

  BlockingLoads(LoadLifecycle<K, V> loads) {
    this.loads = loads;
  }

  /** Returns a stored value. */
  Object load(LoadRequest<K> request, Loader<? super K, ? extends V> loader) {
    while (true) {
      Object stored = loads.valueOrThrow(request, attempt(request, loader));
      if (stored != null) {
        return stored;
      }
    }
  }

  private Outcome attempt(LoadRequest<K> request, Loader<? super K, ? extends V> loader) {
    Load<K> own = new Load<>(request, loads.clock.start(LoaderCall.current()));
    DeferredCallbacks callbacks = loads.newCallbacks();
    try {
      LoadLifecycle.Turn turn = loads.begin(own);
      if (turn instanceof LoadLifecycle.Take take) {
        return new Outcome.Loaded(take.stored());
      }
      return turn instanceof LoadLifecycle.Wait wait
          ? loads.await(wait.load())
          : run(own, loader, callbacks);
    } finally {
      own.call.over = true;
      callbacks.run();
    }
  }

  private Outcome run(
      Load<K> load, Loader<? super K, ? extends V> loader, DeferredCallbacks callbacks) {
    V value;
    try {
      value = load.call.run(loader, load.request.key());
    } catch (Throwable failure) {
      return loads.conclude(load, null, failure, callbacks);
    }
    return loads.conclude(load, value, null, callbacks);
  }
}
