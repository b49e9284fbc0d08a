package dev.twoq.cache.internal.store;

import dev.twoq.cache.Expiry;
import dev.twoq.cache.Weigher;
import dev.twoq.cache.internal.expiry.Lifetime;
import dev.twoq.cache.internal.expiry.TimeSettings;
import dev.twoq.cache.internal.expiry.Timing;
import dev.twoq.cache.internal.seam.Scoped;
import dev.twoq.cache.internal.seam.Tags;
import dev.twoq.cache.internal.table.WeightedNode;
import java.time.Duration;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** Runs the weigher and the expiry function before a write takes the lock. */
public final class WritePreparer<K, V> {
  /** About what an entry's own bookkeeping takes, in bytes. */
  private static final long MAX_NULL_WEIGHT = 64;

  private final boolean allowNullValues;
  private final @Nullable Weigher<? super K, ? super V> weigher;
  private final @Nullable Expiry<? super K, ? super V> expiry;
  private final long nullWeight;
  private final Lifetime nullLifetime;
  private final boolean refreshes;
  private final Store store;

  public WritePreparer(CacheConfig<K, V> config, Store store) {
    this.store = store;
    TimeSettings<K, V> time = config.time();
    allowNullValues = config.allowNullValues();
    weigher = config.weigher();
    expiry = time.expiry();
    // The unit of weight is unknown. At 1 each, a bound in bytes would admit millions of nulls.
    nullWeight = Math.max(1, Math.min(MAX_NULL_WEIGHT, config.policy().capacity() / 10_000));
    nullLifetime = new Lifetime(true, Timing.nanos(time.nullTtl()), Timing.NEVER);
    refreshes = Timing.nanos(time.refreshAfter()) != Timing.NEVER;
  }

  public boolean refreshes() {
    return refreshes;
  }

  public boolean accepts(@Nullable V value) {
    return allowNullValues || value != null;
  }

  public Write prepare(K key, @Nullable V value) {
    return prepare(key, value, null);
  }

  private Write prepare(K key, @Nullable V value, @Nullable Tags tags) {
    if (!accepts(value)) {
      throw new IllegalArgumentException("The value is null, but allowNullValues is false");
    }
    if (value == null && !store.hasHadNull) {
      store.hasHadNull = true;
    }
    Allowance allowance = store.allowance;
    long bytesAsGhost = allowance == null ? 0 : bytes(key, null, allowance);
    long weight =
        allowance == null
            ? weight(key, value)
            : allowance.checkFits(
                bytes(key, value, allowance) + allowance.tagBytes.ofEntry(tags), value);
    return new Write(Values.toStored(value), weight, bytesAsGhost, lifetimeOf(key, value), tags);
  }

  /**
   * Prepares the result of a miss, or returns null if the cache does not keep it.
   *
   * @param limit gives the most nanoseconds that it may live
   */
  public @Nullable Write prepareResult(
      K key, @Nullable V value, @Nullable LongSupplier limit, @Nullable Tags tags) {
    if (!accepts(value) || !store.isOn()) {
      return null;
    }
    Write write = prepare(key, value, tags == null || tags.names().isEmpty() ? null : tags);
    long most = limit == null ? Timing.NEVER : limit.getAsLong();
    return store.timing() != null || most == Timing.NEVER ? write.within(most) : null;
  }

  private long weight(K key, @Nullable V value) {
    if (weigher == null) {
      return 1;
    }
    return value == null ? nullWeight : Math.max(1, ask(weigher, key, value));
  }

  private long bytes(K key, @Nullable V value, Allowance allowance) {
    long bytes =
        weigher == null || value == null
            ? allowance.sizer.weigh(key, value)
            : ask(weigher, key, value);
    return allowance.nodeBytes + Math.min(WeightedNode.MOST_BYTES - allowance.nodeBytes, bytes);
  }

  private long ask(Weigher<? super K, ? super V> own, K key, V value) {
    long weight = own.weigh(Scoped.keyOf(key), value);
    if (weight < 0) {
      throw new IllegalArgumentException(
          "The weigher returned " + weight + ", but a weight must not be negative");
    }
    return weight;
  }

  /** Returns the nanoseconds that a value would live, before any jitter. */
  public long lifetime(K key, @Nullable V value) {
    Timing timing = store.timing();
    return lifetimeOf(key, value).under(timing == null ? Timing.NEVER : timing.ttlNanos());
  }

  private Lifetime lifetimeOf(K key, @Nullable V value) {
    if (value == null) {
      return nullLifetime;
    }
    Duration own = expiry == null ? null : expiry.lifetime(Scoped.keyOf(key), value);
    return own == null ? Lifetime.BY_TTL : Lifetime.of(Timing.nanos(own));
  }
}
