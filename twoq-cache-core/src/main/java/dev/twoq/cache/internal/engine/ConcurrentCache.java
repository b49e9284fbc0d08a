package dev.twoq.cache.internal.engine;

import static java.util.Objects.requireNonNull;

import dev.twoq.cache.Advice;
import dev.twoq.cache.CacheSnapshot;
import dev.twoq.cache.CacheStats;
import dev.twoq.cache.Cached;
import dev.twoq.cache.Loader;
import dev.twoq.cache.RemovalCause;
import dev.twoq.cache.Tuning;
import dev.twoq.cache.TwoQCache;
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
import java.util.concurrent.ScheduledExecutorService;
import java.util.function.BiFunction;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;

/** The cache's operations, in terms of the {@link Store} and of {@link Loading}. */
public final class ConcurrentCache<K, V> implements TwoQCache<K, V> {
  final Store store;

  // Copies of the store's fields, which save a hit one pointer hop each.
  private final NodeTable table;
  private final @Nullable Timing timing;
  private final Counters counters;
  private final @Nullable TrafficObserver advisor;

  final WritePreparer<K, V> preparer;
  private final Loading<K, V> loading;
  private final boolean updatesWithoutLock;

  private ConcurrentCache(CacheConfig<K, V> config) {
    store = new Store(config);
    table = store.table;
    timing = store.timing;
    counters = store.counters;
    advisor = store.advisor;
    preparer = new WritePreparer<>(config);
    loading = new Loading<>(store, preparer, config.ticker());
    updatesWithoutLock = timing == null && !store.weighted;
  }

  public static <K, V> TwoQCache<K, V> create(CacheConfig<K, V> config) {
    ConcurrentCache<K, V> cache = new ConcurrentCache<>(config);
    ScheduledExecutorService scheduler = config.scheduler();
    if (scheduler != null && cache.timing != null) {
      Sweeper.start(cache.store, scheduler);
    }
    return cache;
  }

  /**
   * Looks a key up and counts the hit or miss. Returns the stored value; or null; or, as a miss,
   * the {@link TimedNode} that this caller is to refresh.
   */
  private @Nullable Object read(K key, int hash) {
    // Asked first, so that it overlaps with the look-up's cache misses.
    if (advisor != null && advisor.watches(hash)) {
      return readWatched(table.find(key, hash), hash, advisor);
    }
    return readAndCount(table.find(key, hash));
  }

  private @Nullable Object readWatched(@Nullable Node node, int hash, TrafficObserver advisor) {
    Object read = readAndCount(node);
    if (node != null && isHit(read)) {
      advisor.hit(
          hash,
          node.weight(),
          node instanceof TimedNode timed ? timed.lifetime() : Timing.NEVER,
          counters);
    } else {
      advisor.miss(hash, counters);
    }
    return read;
  }

  private @Nullable Object readAndCount(@Nullable Node node) {
    if (node != null) {
      if (timing != null) {
        return readTimed((TimedNode) node, timing);
      }
      Object value = node.value;
      if (value != null) {
        store.used(node);
        counters.hits.increment();
        return value;
      }
    }
    counters.misses.increment();
    return null;
  }

  private @Nullable Object readTimed(TimedNode node, Timing timing) {
    long now = timing.now();
    Object value = node.deadline() > now ? node.value : null;
    if (value == null) {
      counters.misses.increment();
      return null;
    }
    timing.used(node, now);
    if (timing.claimRefresh(node, now)) {
      counters.misses.increment();
      return node;
    }
    store.used(node);
    counters.hits.increment();
    return value;
  }

  /** Tests {@link #timing} first, so that a plain cache's hit never touches the value's memory. */
  private boolean isHit(@Nullable Object read) {
    return read != null && (timing == null || !(read instanceof TimedNode));
  }

  @Override
  public @Nullable V get(K key) {
    Object read = read(key, NodeTable.hash(key));
    return isHit(read) ? Values.fromStored(read) : null;
  }

  @Override
  public @Nullable V get(K key, Loader<? super K, ? extends V> loader) {
    int hash = NodeTable.hash(key);
    Object read = read(key, hash);
    return Values.fromStored(
        isHit(read) ? read : loading.load(new Loading.Miss<>(key, hash, (TimedNode) read), loader));
  }

  @Override
  public @Nullable Cached<V> lookup(K key) {
    Object read = read(key, NodeTable.hash(key));
    return isHit(read) ? new Cached<>(Values.fromStored(read)) : null;
  }

  @Override
  public CompletableFuture<V> getAsync(
      K key, Loader<? super K, ? extends CompletionStage<? extends V>> loader) {
    int hash = NodeTable.hash(key);
    Object read = read(key, hash);
    if (isHit(read)) {
      return CompletableFuture.completedFuture(Values.fromStored(read));
    }
    return loading.loadAsync(new Loading.Miss<>(key, hash, (TimedNode) read), loader);
  }

  @Override
  public Map<K, V> getAll(
      Iterable<? extends K> keys, Loader<? super Set<K>, ? extends Map<K, ? extends V>> loader) {
    Set<K> distinct = new LinkedHashSet<>();
    keys.forEach(key -> distinct.add(requireNonNull(key, "key")));
    Map<K, Object> found = new HashMap<>();
    List<Loading.Miss<K>> misses = new ArrayList<>();
    for (K key : distinct) {
      int hash = NodeTable.hash(key);
      Object read = read(key, hash);
      if (isHit(read)) {
        found.put(key, read);
      } else {
        misses.add(new Loading.Miss<>(key, hash, (TimedNode) read));
      }
    }
    loading.loadAll(misses, loader, found);
    Map<K, V> ordered = new LinkedHashMap<>();
    distinct.stream()
        .filter(found::containsKey)
        .forEach(key -> ordered.put(key, Values.fromStored(found.get(key))));
    return Collections.unmodifiableMap(ordered);
  }

  @Override
  public @Nullable V peek(K key) {
    return Values.fromStored(peekStored(key));
  }

  @Override
  public boolean contains(K key) {
    return peekStored(key) != null;
  }

  private @Nullable Object peekStored(K key) {
    return store.liveValue(table.find(key, NodeTable.hash(key)), store.now());
  }

  @Override
  public void put(K key, @Nullable V value) {
    int hash = NodeTable.hash(key);
    if (!updatesWithoutLock
        || value == null
        || value instanceof ShortLived
        || !update(key, hash, value)) {
      store.relay.put(key, hash, preparer.prepare(key, value));
    }
  }

  /** Replaces a live value. There is no load to fence, since a key with a value has none. */
  private boolean update(K key, int hash, Object value) {
    Node node = table.find(key, hash);
    Object old = node == null ? null : node.replaceIfAlive(value);
    if (node == null || old == null) {
      return false;
    }
    store.used(node);
    counters.updatesWithoutLock.increment();
    if (advisor != null && advisor.watches(hash)) {
      advisor.write(hash, 1, Timing.NEVER);
    }
    if (old != value) {
      store.removals.report(node.key, old, RemovalCause.REPLACED);
    }
    return true;
  }

  @Override
  public @Nullable Cached<V> putIfAbsent(K key, @Nullable V value) {
    int hash = NodeTable.hash(key);
    Write write = preparer.prepare(key, value);
    store.lock();
    try {
      long now = store.now();
      Node found = table.find(key, hash);
      Object present = store.liveValue(found, now);
      if (present != null) {
        return new Cached<>(Values.fromStored(present));
      }
      Load overtaken = store.loads.fence(key, hash);
      if (overtaken != null) {
        overtaken.winner = write.value();
      }
      store.write(key, hash, found, write, now);
      return null;
    } finally {
      store.unlock();
    }
  }

  @Override
  public boolean remove(K key) {
    int hash = NodeTable.hash(key);
    return store.locked(
        () -> {
          store.invalidated(hash);
          boolean wasLoading = store.loads.fence(key, hash) != null;
          Node node = table.find(key, hash);
          return (node != null && removeExplicitly(node)) || wasLoading;
        });
  }

  private boolean removeExplicitly(Node node) {
    store.applyOwnHits();
    boolean live = store.liveValue(node, store.now()) != null;
    store.remove(node, live ? RemovalCause.EXPLICIT : RemovalCause.EXPIRED);
    return live;
  }

  @Override
  @SuppressWarnings("unchecked")
  public long removeIf(BiPredicate<? super K, ? super @Nullable V> predicate) {
    List<Node> nodes =
        store.locked(
            () -> {
              store.loads.fenceAll();
              List<Node> all = store.nodes();
              if (timing != null) {
                all.forEach(node -> ((TimedNode) node).fenceRefreshes());
              }
              return all;
            });
    long removed = 0;
    for (Node node : nodes) {
      // Expired values are tested too, or staleIfError could bring back one that matches.
      Object value = node.value;
      while (value != null && predicate.test((K) node.key, Values.<V>fromStored(value))) {
        Object tested = value;
        if (store.locked(() -> store.removeIfHolds(node, tested))) {
          removed++;
        }
        value = node.value;
      }
    }
    return removed;
  }

  @Override
  public long clear() {
    return store.locked(
        () -> {
          store.loads.fenceAll();
          return store.clear();
        });
  }

  @Override
  public long size() {
    Sweeper.sweep(store);
    return store.locked(() -> store.policy().count());
  }

  @Override
  public long capacity() {
    return store.locked(() -> store.policy().settings().capacity());
  }

  @Override
  @SuppressWarnings("unchecked")
  public List<K> keys() {
    return list((node, value) -> (K) node.key);
  }

  @Override
  public List<@Nullable V> values() {
    return list((node, value) -> Values.fromStored(value));
  }

  private <T> List<T> list(BiFunction<Node, Object, T> part) {
    return store.locked(
        () -> {
          store.applyHits();
          long now = store.now();
          List<T> parts = new ArrayList<>();
          for (Node node : store.nodes()) {
            Object value = store.liveValue(node, now);
            if (value != null) {
              parts.add(part.apply(node, value));
            }
          }
          return Collections.unmodifiableList(parts);
        });
  }

  @Override
  public long resize(long capacity) {
    return retune(Tuning.keep().withSize(capacity));
  }

  @Override
  public long retune(Tuning tuning) {
    return store.locked(() -> store.retune(store.policy().settings().with(tuning)));
  }

  @Override
  public CacheStats stats() {
    return counters.read();
  }

  @Override
  public CacheSnapshot snapshot() {
    Sweeper.sweep(store);
    return store.locked(() -> Snapshot.of(store));
  }

  @Override
  public Optional<Advice> advice() {
    return Optional.ofNullable(advisor).map(TrafficObserver::advice);
  }
}
