package dev.twoq.cache.internal.loading;

import dev.twoq.cache.Loader;

/** Loads one key on the caller's thread, or waits for whoever is loading it. */
final class BlockingLoads<K, V> {
  private final LoadLifecycle<K, V> loads;

  BlockingLoads(LoadLifecycle<K, V> loads) {
    this.loads = loads;
  }

  /** Returns a stored value. */
  Object load(Wanted<K> wanted, Loader<? super K, ? extends V> loader) {
    while (true) {
      Object stored = loads.valueOrThrow(wanted, attempt(wanted, loader));
      if (stored != null) {
        return stored;
      }
    }
  }

  private Outcome attempt(Wanted<K> wanted, Loader<? super K, ? extends V> loader) {
    Load<K> own = new Load<>(wanted, loads.clock.start(LoaderCall.current()));
    Aftermath aftermath = loads.newAftermath();
    try {
      LoadLifecycle.Turn turn = loads.begin(own);
      if (turn instanceof LoadLifecycle.Take take) {
        return new Outcome.Loaded(take.stored());
      }
      return turn instanceof LoadLifecycle.Wait wait
          ? loads.await(wait.load())
          : run(own, loader, aftermath);
    } finally {
      own.call.over = true;
      aftermath.run();
    }
  }

  private Outcome run(Load<K> load, Loader<? super K, ? extends V> loader, Aftermath aftermath) {
    V value;
    try {
      value = load.call.run(loader, load.wanted.key());
    } catch (Throwable failure) {
      return loads.conclude(load, null, failure, aftermath);
    }
    return loads.conclude(load, value, null, aftermath);
  }
}
