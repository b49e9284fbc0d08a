package dev.twoq.cache.internal.loading;

import dev.twoq.cache.Loader;
import dev.twoq.cache.internal.seam.JointLoad;
import dev.twoq.cache.internal.seam.Miss;
import dev.twoq.cache.internal.store.CacheConfig;
import dev.twoq.cache.internal.store.Fills;
import dev.twoq.cache.internal.store.Reads;
import dev.twoq.cache.internal.store.Store;
import dev.twoq.cache.internal.store.WritePreparer;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;

/** The ways to turn a miss into a value. */
public final class Loading<K, V> {
  private final Fills fills;
  private final WritePreparer<K, V> preparer;
  private final LoadLifecycle<K, V> loads;
  private final BlockingLoads<K, V> blocking;

  public Loading(Store store, Reads reads, WritePreparer<K, V> preparer, CacheConfig<K, V> config) {
    this.preparer = preparer;
    fills = new Fills(store);
    LoadClock clock = new LoadClock(config.ticker(), config.loadTimeout(), store.counters());
    loads = new LoadLifecycle<>(fills, reads, preparer, store.counters(), clock);
    blocking = new BlockingLoads<>(loads);
  }

  /** Returns a stored value. */
  public Object load(LoadRequest<K> request, Loader<? super K, ? extends V> loader) {
    return blocking.load(request, loader);
  }

  public CompletableFuture<V> loadAsync(
      LoadRequest<K> request, Loader<? super K, ? extends CompletionStage<? extends V>> loader) {
    AsyncLoad<K, V> load = new AsyncLoad<>(loads, request, loader);
    load.attempt();
    return load.answer;
  }

  /** Adds stored values to the map. */
  public void loadAll(
      List<LoadRequest<K>> misses,
      Loader<? super Set<K>, ? extends Map<K, ? extends V>> loader,
      Map<K, Object> found) {
    List<LoadRequest<K>> left = misses;
    while (!left.isEmpty()) {
      left = new BulkLoad<>(loads, loader, found).run(left);
    }
  }

  public static JointLoad openJointLoad(boolean bulk) {
    return new OpenJointLoad(bulk);
  }

  public Miss<V> openMiss(LoadRequest<K> request) {
    return new OpenMiss<>(loads, fills, preparer, request);
  }
}
