package dev.twoq.cache;

import static java.util.Objects.requireNonNull;

import dev.twoq.cache.internal.advisor.Advisor;
import dev.twoq.cache.internal.engine.ConcurrentCache;
import dev.twoq.cache.internal.expiry.TimeSettings;
import dev.twoq.cache.internal.policy.PolicySettings;
import dev.twoq.cache.internal.sizing.Sizer;
import dev.twoq.cache.internal.store.CacheConfig;
import dev.twoq.cache.internal.store.MemoryBound;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.ScheduledExecutorService;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Builds a {@link TwoQCache}. Get one from {@link TwoQCache#builder()}. Each method checks its own
 * value, and {@link #build} checks that the settings agree; both throw {@link
 * InvalidSettingException}.
 *
 * @param <K> the type of keys
 * @param <V> the type of values
 */
public final class TwoQCacheBuilder<K, V> {
  private static final long DEFAULT_SIZE = 10_000;

  private enum Bound {
    ENTRIES,
    WEIGHT,
    MEMORY
  }

  private final Map<String, Number> policyOptions = new LinkedHashMap<>();
  private EvictionPolicy policy = EvictionPolicy.TWO_Q;
  private long capacity = DEFAULT_SIZE;
  private Bound bound = Bound.ENTRIES;
  private @Nullable MemoryBudget budget;
  private boolean allowNullValues = true;
  private @Nullable Weigher<? super K, ? super V> weigher;
  private @Nullable Duration ttl;
  private @Nullable Duration timeToIdle;
  private @Nullable Duration nullTtl;
  private double ttlJitter;
  private @Nullable Duration refreshAfter;
  private @Nullable Duration staleIfError;
  private @Nullable Duration loadTimeout;
  private @Nullable Expiry<? super K, ? super V> expiry;
  private @Nullable RemovalListener<? super K, ? super V> removalListener;
  private boolean advisor;
  private LongSupplier ticker = System::nanoTime;
  private @Nullable ScheduledExecutorService scheduler;

  TwoQCacheBuilder() {}

  /**
   * Bounds the cache by its number of entries, in place of any earlier bound. The default is
   * 10,000.
   */
  public TwoQCacheBuilder<K, V> size(long size) {
    return bound(Bound.ENTRIES, Checks.positive("size", size), null);
  }

  /** Bounds the cache by what its {@link #weigher} measures, in place of any earlier bound. */
  public TwoQCacheBuilder<K, V> maxWeight(long maxWeight) {
    return bound(Bound.WEIGHT, Checks.positive("maxWeight", maxWeight), null);
  }

  /**
   * Bounds the cache by the heap that its keys, values, nodes and ghosts take, in place of any
   * earlier bound. It weighs each entry as it is written.
   *
   * @param bytes from 4 KB to the size of the heap
   */
  public TwoQCacheBuilder<K, V> maxMemory(long bytes) {
    return bound(Bound.MEMORY, MemoryBound.check("maxMemory", bytes, MemoryBound.LEAST), null);
  }

  /** Like {@link #maxMemory}, but the bytes are shared with the budget's other caches. */
  public TwoQCacheBuilder<K, V> budget(MemoryBudget budget) {
    return bound(Bound.MEMORY, requireNonNull(budget, "budget").bytes(), budget);
  }

  private TwoQCacheBuilder<K, V> bound(Bound kind, long limit, @Nullable MemoryBudget shared) {
    bound = kind;
    capacity = limit;
    budget = shared;
    return this;
  }

  /**
   * Sets how entries are measured against {@link #maxWeight}. Under {@link #maxMemory} or a {@link
   * #budget} it is optional, and gives the bytes of a key and its value.
   */
  public TwoQCacheBuilder<K, V> weigher(Weigher<? super K, ? super V> weigher) {
    this.weigher = requireNonNull(weigher, "weigher");
    return this;
  }

  /** Chooses the policy. The default is {@link EvictionPolicy#TWO_Q}. */
  public TwoQCacheBuilder<K, V> policy(EvictionPolicy policy) {
    this.policy = requireNonNull(policy, "policy");
    return this;
  }

  /**
   * Sets the share of the cache for keys seen once, from 0 to 1. 2Q's default is 0.25. For the
   * adaptive policy this is only where it starts.
   */
  public TwoQCacheBuilder<K, V> recentRatio(double ratio) {
    return option("recentRatio", Checks.ratio("recentRatio", ratio));
  }

  /**
   * Sets how many evicted keys are remembered, as a share of the size from 0 to 1. 2Q's default is
   * 0.5; the adaptive policy's is 3, which is more than can be set.
   */
  public TwoQCacheBuilder<K, V> ghostRatio(double ratio) {
    return option("ghostRatio", Checks.ratio("ghostRatio", ratio));
  }

  /** Sets how many references LRU-K keeps for each key, from 1 to 16. The default is 2. */
  public TwoQCacheBuilder<K, V> k(int k) {
    return option("k", Checks.upTo("k", k, 16));
  }

  /** Makes LRU-K count a key afresh when its references are more than this many accesses apart. */
  public TwoQCacheBuilder<K, V> period(long accesses) {
    return option("period", Checks.positive("period", accesses));
  }

  /** Sets the number of Multi-Queue's queues, from 1 to 32. The default is 8. */
  public TwoQCacheBuilder<K, V> queues(int queues) {
    return option("queues", Checks.upTo("queues", queues, 32));
  }

  /**
   * Sets after how many accesses Multi-Queue demotes an unused entry. The default is four for each
   * entry or ghost held.
   */
  public TwoQCacheBuilder<K, V> lifetime(long accesses) {
    return option("lifetime", Checks.positive("lifetime", accesses));
  }

  /** Sets the protected segment's share of a segmented LRU, from 0 to 1. The default is 0.8. */
  public TwoQCacheBuilder<K, V> protectedRatio(double ratio) {
    return option("protectedRatio", Checks.ratio("protectedRatio", ratio));
  }

  /**
   * Sets the share of W-TinyLFU's window, from 0 to 1. The default is 0.01; it holds at least one
   * entry.
   */
  public TwoQCacheBuilder<K, V> windowRatio(double ratio) {
    return option("windowRatio", Checks.ratio("windowRatio", ratio));
  }

  /**
   * Sets whether null is cached, as it is by default. If not, writing null is an {@link
   * IllegalArgumentException}, and a loader's null is returned without being cached.
   */
  public TwoQCacheBuilder<K, V> allowNullValues(boolean allow) {
    allowNullValues = allow;
    return this;
  }

  /** Expires an entry this long after its last write. */
  public TwoQCacheBuilder<K, V> ttl(Duration ttl) {
    this.ttl = Checks.positive("ttl", ttl);
    return this;
  }

  /** Expires an entry this long after its last hit or write. */
  public TwoQCacheBuilder<K, V> timeToIdle(Duration timeToIdle) {
    this.timeToIdle = Checks.positive("timeToIdle", timeToIdle);
    return this;
  }

  /** Gives cached nulls a shorter life than {@link #ttl}. */
  public TwoQCacheBuilder<K, V> nullTtl(Duration nullTtl) {
    this.nullTtl = Checks.positive("nullTtl", nullTtl);
    return this;
  }

  /**
   * Shortens each lifetime at random by up to this share, from 0 to 1, so that entries written
   * together do not expire together. The time until a refresh shrinks in step.
   */
  public TwoQCacheBuilder<K, V> ttlJitter(double share) {
    ttlJitter = Checks.ratio("ttlJitter", share);
    return this;
  }

  /** Gives each entry its own lifetime, which takes the place of {@link #ttl}. */
  public TwoQCacheBuilder<K, V> expiry(Expiry<? super K, ? super V> expiry) {
    this.expiry = requireNonNull(expiry, "expiry");
    return this;
  }

  /**
   * Reloads entries before they expire. Once an entry is this old, one caller gets a miss and
   * reloads it. All other callers keep getting the old value. If no new value arrives, a later
   * caller takes over.
   */
  public TwoQCacheBuilder<K, V> refreshAfter(Duration refreshAfter) {
    this.refreshAfter = Checks.positive("refreshAfter", refreshAfter);
    return this;
  }

  /**
   * Keeps expired values for this long. If a load fails in that time, its caller gets the expired
   * value.
   */
  public TwoQCacheBuilder<K, V> staleIfError(Duration staleIfError) {
    this.staleIfError = Checks.positive("staleIfError", staleIfError);
    return this;
  }

  /**
   * Limits how long callers wait for another caller's load. After this time they get the value kept
   * for {@link #staleIfError} if there is one; otherwise one of them loads again.
   *
   * <p>The loader is not interrupted, and the caller that started it gets its result whenever that
   * comes. A late result is cached only if nothing newer has been.
   */
  public TwoQCacheBuilder<K, V> loadTimeout(Duration loadTimeout) {
    this.loadTimeout = Checks.positive("loadTimeout", loadTimeout);
    return this;
  }

  /** Sets the listener that hears of each value that leaves the cache. */
  public TwoQCacheBuilder<K, V> removalListener(RemovalListener<? super K, ? super V> listener) {
    removalListener = requireNonNull(listener, "removalListener");
    return this;
  }

  /**
   * Sets whether the cache simulates other settings on a sample of its keys, for {@link
   * TwoQCache#advice}.
   */
  public TwoQCacheBuilder<K, V> advisor(boolean enabled) {
    advisor = enabled;
    return this;
  }

  /** Replaces {@link System#nanoTime} as the source of time, for tests. */
  public TwoQCacheBuilder<K, V> ticker(LongSupplier nanoTime) {
    ticker = requireNonNull(nanoTime, "ticker");
    return this;
  }

  /**
   * Releases expired values once a second on this executor. Many caches can share it, and you must
   * shut it down yourself. Without one, expired values are released when the cache is written to or
   * asked for its size.
   */
  public TwoQCacheBuilder<K, V> scheduler(ScheduledExecutorService scheduler) {
    this.scheduler = requireNonNull(scheduler, "scheduler");
    return this;
  }

  /** Builds an empty cache. The builder can be used again. */
  public TwoQCache<K, V> build() {
    if (bound == Bound.WEIGHT && weigher == null) {
      throw new InvalidSettingException(
          "maxWeight", capacity, "there is no weigher to measure entries with");
    }
    if (bound == Bound.ENTRIES && weigher != null) {
      throw new InvalidSettingException(
          "weigher",
          weigher.getClass().getName(),
          "it needs maxWeight or maxMemory in place of size");
    }
    if (nullTtl != null && !allowNullValues) {
      throw new InvalidSettingException("nullTtl", nullTtl, "allowNullValues is false");
    }
    PolicySettings settings = new PolicySettings(policy, capacity, policyOptions);
    TimeSettings<K, V> time =
        new TimeSettings<>(ttl, timeToIdle, nullTtl, ttlJitter, expiry, refreshAfter, staleIfError);
    return ConcurrentCache.create(
        new CacheConfig<K, V>(
            settings,
            allowNullValues,
            weigher,
            memoryBound(time),
            time,
            loadTimeout,
            removalListener,
            ticker,
            scheduler,
            advisor ? new Advisor(settings, bound != Bound.ENTRIES, time, ticker) : null));
  }

  private @Nullable MemoryBound memoryBound(TimeSettings<K, V> time) {
    if (budget != null) {
      return budget.shared.newBound(time.needsClock() ? ticker : null);
    }
    return bound == Bound.MEMORY ? new MemoryBound(new Sizer(), null) : null;
  }

  private TwoQCacheBuilder<K, V> option(String name, Number value) {
    policyOptions.put(name, value);
    return this;
  }
}
