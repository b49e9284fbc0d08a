package dev.twoq.cache.internal.engine;

import static java.util.Objects.requireNonNull;

import dev.twoq.cache.Advice;
import dev.twoq.cache.CacheSnapshot;
import dev.twoq.cache.CacheStats;
import dev.twoq.cache.Cached;
import dev.twoq.cache.Loader;
import dev.twoq.cache.Tuning;
import dev.twoq.cache.TwoQCache;
import dev.twoq.cache.internal.loading.LoadRequest;
import dev.twoq.cache.internal.loading.Loading;
import dev.twoq.cache.internal.map.MapView;
import dev.twoq.cache.internal.seam.Engine;
import dev.twoq.cache.internal.seam.EntryState;
import dev.twoq.cache.internal.seam.Found;
import dev.twoq.cache.internal.seam.JointLoad;
import dev.twoq.cache.internal.seam.Miss;
import dev.twoq.cache.internal.store.CacheConfig;
import dev.twoq.cache.internal.store.Lookup;
import dev.twoq.cache.internal.store.Reads;
import dev.twoq.cache.internal.store.Scans;
import dev.twoq.cache.internal.store.Store;
import dev.twoq.cache.internal.store.Sweeper;
import dev.twoq.cache.internal.store.TtlChange;
import dev.twoq.cache.internal.store.Upkeep;
import dev.twoq.cache.internal.store.Values;
import dev.twoq.cache.internal.store.WritePreparer;
import dev.twoq.cache.internal.store.Writes;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentMap;
import java.util.concurrent.ScheduledExecutorService;
import java.util.function.BiPredicate;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The cache's operations, in terms of the {@link Store}'s and of {@link Loading}. */
public final class ConcurrentCache<K, V> implements TwoQCache<K, V>, Engine<K, V> {
  private final CacheConfig<K, V> config;
  private final Store store;
  private final Reads reads;
  private final Writes writes;
  private final Scans scans;
  private final Upkeep upkeep;
  private final WritePreparer<K, V> preparer;
  private final Loading<K, V> loading;
  private final ConcurrentMap<K, V> map;

  private ConcurrentCache(CacheConfig<K, V> config) {
    this.config = config;
    store = new Store(config);
    reads = new Reads(store);
    writes = new Writes(store);
    scans = new Scans(store);
    upkeep = new Upkeep(store);
    preparer = new WritePreparer<>(config, store);
    loading = new Loading<>(store, reads, preparer, config);
    map = new MapView<>(store, reads, preparer, config.ticker());
  }

  public static <K, V> TwoQCache<K, V> create(CacheConfig<K, V> config) {
    Preloading.ensureDone();
    ConcurrentCache<K, V> cache = new ConcurrentCache<>(config);
    ScheduledExecutorService scheduler = config.scheduler();
    if (scheduler != null) {
      Sweeper.start(cache.store, scheduler);
    }
    return cache;
  }

  @Override
  public @Nullable V get(K key) {
    return Values.fromStored(reads.get(key, Store.hash(key)));
  }

  @Override
  public @Nullable Cached<V> lookup(K key) {
    return cached(reads.get(key, Store.hash(key)));
  }

  private @Nullable Cached<V> cached(@Nullable Object stored) {
    return stored == null ? null : new Cached<>(Values.fromStored(stored));
  }

  @Override
  public @Nullable V get(K key, Loader<? super K, ? extends V> loader) {
    int hash = Store.hash(key);
    Object hit = reads.hit(key, hash);
    return Values.fromStored(hit != null ? hit : miss(key, hash, loader));
  }

  @Override
  public @Nullable Object hit(K key) {
    Object hit = reads.hit(key, Store.hash(key));
    return hit == null ? NO_HIT : Values.fromStored(hit);
  }

  @Override
  public Found<V> lookUp(K key, boolean dueIsHit) {
    Lookup lookup = reads.lookUp(key, Store.hash(key), dueIsHit);
    if (lookup instanceof Lookup.Hit hit) {
      return new Found<>(Found.State.FRESH, Values.fromStored(hit.stored()));
    }
    return lookup instanceof Lookup.Due due
        ? new Found<>(Found.State.DUE, Values.fromStored(due.stored()))
        : new Found<>(Found.State.ABSENT, null);
  }

  private Object miss(K key, int hash, Loader<? super K, ? extends V> loader) {
    Lookup lookup = reads.lookUp(key, hash, false);
    return lookup instanceof Lookup.Hit hit
        ? hit.stored()
        : loading.load(request(key, hash, lookup), loader);
  }

  private LoadRequest<K> request(K key, int hash, Lookup lookup) {
    return new LoadRequest<>(key, hash, lookup instanceof Lookup.Due);
  }

  @Override
  public CompletableFuture<V> getAsync(
      K key, Loader<? super K, ? extends CompletionStage<? extends V>> loader) {
    int hash = Store.hash(key);
    Lookup lookup = reads.lookUp(key, hash, false);
    return lookup instanceof Lookup.Hit hit
        ? CompletableFuture.completedFuture(Values.fromStored(hit.stored()))
        : loading.loadAsync(request(key, hash, lookup), loader);
  }

  @Override
  public Map<K, V> getAll(
      Iterable<? extends K> keys, Loader<? super Set<K>, ? extends Map<K, ? extends V>> loader) {
    Set<K> distinct = new LinkedHashSet<>();
    keys.forEach(key -> distinct.add(requireNonNull(key, "key")));
    Map<K, Object> found = new HashMap<>();
    List<LoadRequest<K>> misses = new ArrayList<>();
    for (K key : distinct) {
      int hash = Store.hash(key);
      Lookup lookup = reads.lookUp(key, hash, false);
      if (lookup instanceof Lookup.Hit hit) {
        found.put(key, hit.stored());
      } else {
        misses.add(request(key, hash, lookup));
      }
    }
    loading.loadAll(misses, loader, found);
    Map<K, V> ordered = new LinkedHashMap<>();
    for (K key : distinct) {
      Object stored = found.get(key);
      if (stored != null) {
        ordered.put(key, Values.fromStored(stored));
      }
    }
    return Collections.unmodifiableMap(ordered);
  }

  @Override
  public Miss<V> openMiss(K key, boolean refresh) {
    return loading.openMiss(new LoadRequest<>(key, Store.hash(key), refresh));
  }

  @Override
  public long removeKeysIf(Predicate<Object> test) {
    return scans.removeKeysIf(test);
  }

  @Override
  public void cancelMisses(K key) {
    writes.cancelClaims(key, Store.hash(key));
  }

  @Override
  public void countMiss(K key) {
    reads.missed(Store.hash(key));
  }

  @Override
  public JointLoad openJointLoad(boolean bulk) {
    return Loading.openJointLoad(bulk);
  }

  @Override
  public @Nullable List<String> tagsOf(K key, @Nullable V value) {
    return reads.tagsOf(key, Store.hash(key), Values.toStored(value));
  }

  @Override
  public void removeTagged(@Nullable String tag) {
    if (tag == null) {
      scans.removeAllTagged();
    } else {
      scans.removeTagged(List.of(tag), true);
    }
  }

  @Override
  public int[] removeTagged(List<String> tags, boolean waits) {
    return scans.removeTagged(tags, waits);
  }

  @Override
  public int countTagged(String tag) {
    return scans.countTagged(tag);
  }

  @Override
  public boolean hasHadTags() {
    return store.hasHadTags();
  }

  @Override
  public @Nullable V peek(K key) {
    return Values.fromStored(reads.peek(key, Store.hash(key)));
  }

  @Override
  public boolean contains(K key) {
    return reads.peek(key, Store.hash(key)) != null;
  }

  @Override
  public void put(K key, @Nullable V value) {
    int hash = Store.hash(key);
    if (!store.isOn()) {
      writes.remove(key, hash);
    } else if (value == null || !writes.tryUpdate(key, hash, value)) {
      writes.put(key, hash, preparer.prepare(key, value));
    }
  }

  @Override
  public @Nullable Cached<V> putIfAbsent(K key, @Nullable V value) {
    return store.isOn()
        ? cached(writes.putIfAbsent(key, Store.hash(key), preparer.prepare(key, value)))
        : null;
  }

  @Override
  public boolean remove(K key) {
    return writes.remove(key, Store.hash(key));
  }

  @Override
  @SuppressWarnings("unchecked")
  public long removeIf(BiPredicate<? super K, ? super @Nullable V> predicate) {
    return scans.removeIf((key, stored) -> predicate.test((K) key, Values.<V>fromStored(stored)));
  }

  @Override
  public long clear() {
    return scans.clear();
  }

  @Override
  @SuppressWarnings("unchecked")
  public List<K> keys() {
    return scans.list((key, stored) -> (K) key);
  }

  @Override
  public List<@Nullable V> values() {
    return scans.list((key, stored) -> Values.fromStored(stored));
  }

  @Override
  public ConcurrentMap<K, V> asMap() {
    return map;
  }

  @Override
  public long size() {
    return upkeep.size();
  }

  @Override
  public long capacity() {
    return upkeep.capacity();
  }

  @Override
  public long resize(long capacity) {
    return retune(Tuning.keep().withSize(capacity));
  }

  @Override
  public long retune(Tuning tuning) {
    return upkeep.retune(tuning, null);
  }

  @Override
  public long retune(Tuning tuning, Map<String, Number> options) {
    return upkeep.retune(tuning, options);
  }

  @Override
  public void check(Tuning tuning) {
    upkeep.check(tuning);
  }

  @Override
  public void setTtl(@Nullable Duration ttl) {
    new TtlChange(store, config).to(ttl);
  }

  @Override
  public @Nullable EntryState stateOf(K key) {
    return upkeep.stateOf(key, Store.hash(key));
  }

  @Override
  public Map<String, Object> settings() {
    return upkeep.describe(config);
  }

  @Override
  public CacheStats stats() {
    return upkeep.stats();
  }

  @Override
  public void resetStats() {
    upkeep.resetStats();
  }

  @Override
  public CacheSnapshot snapshot() {
    return upkeep.snapshot();
  }

  @Override
  public Optional<Advice> advice() {
    return upkeep.advice();
  }

  @Override
  public long nanoTime() {
    return config.ticker().getAsLong();
  }

  @Override
  public boolean refreshes() {
    return preparer.refreshes();
  }

  @Override
  public boolean accepts(@Nullable V value) {
    return preparer.accepts(value) || !store.isOn();
  }

  @Override
  public long lifetime(K key, @Nullable V value) {
    return preparer.lifetime(key, value);
  }

  @Override
  public void splitKeysWith(Function<Object, @Nullable List<?>> parts) {
    store.splitKeysWith(parts);
  }

  @Override
  public void switchTo(boolean on) {
    scans.switchTo(on);
  }

  @Override
  public boolean isOn() {
    return store.isOn();
  }
}
