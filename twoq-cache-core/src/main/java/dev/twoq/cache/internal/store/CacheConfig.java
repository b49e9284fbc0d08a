package dev.twoq.cache.internal.store;

import dev.twoq.cache.RemovalListener;
import dev.twoq.cache.Weigher;
import dev.twoq.cache.internal.expiry.TimeSettings;
import dev.twoq.cache.internal.policy.PolicySettings;
import java.time.Duration;
import java.util.concurrent.ScheduledExecutorService;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** Everything that the builder collected. */
public record CacheConfig<K, V>(
    PolicySettings policy,
    boolean allowNullValues,
    @Nullable Weigher<? super K, ? super V> weigher,
    TimeSettings<K, V> time,
    @Nullable Duration loadTimeout,
    @Nullable RemovalListener<? super K, ? super V> removalListener,
    LongSupplier ticker,
    @Nullable ScheduledExecutorService scheduler,
    @Nullable TrafficObserver advisor) {}
