package dev.twoq.cache.internal.store;

import dev.twoq.cache.RemovalListener;
import dev.twoq.cache.Weigher;
import dev.twoq.cache.internal.expiry.TimeSettings;
import dev.twoq.cache.internal.policy.PolicySettings;
import dev.twoq.cache.internal.seam.Engine;
import dev.twoq.cache.internal.traffic.Adviser;
import java.time.Duration;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ScheduledExecutorService;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** Everything that the builder collected. */
public record CacheConfig<K, V>(
    PolicySettings policy,
    boolean allowNullValues,
    @Nullable Weigher<? super K, ? super V> weigher,
    @Nullable MemoryBound memory,
    TimeSettings<K, V> time,
    @Nullable Duration loadTimeout,
    @Nullable RemovalListener<? super K, ? super V> removalListener,
    LongSupplier ticker,
    @Nullable ScheduledExecutorService scheduler,
    @Nullable Adviser advisor) {

  /** Returns those settings that have a value, by the builder's names, under the present policy. */
  Map<String, Object> describe(PolicySettings present, @Nullable Duration ttl) {
    Map<String, Object> settings = new LinkedHashMap<>();
    if (memory == null) {
      settings.put(weigher == null ? "size" : "maxWeight", present.capacity());
    } else {
      settings.put(
          "maxMemory", memory.account() == null ? (Object) present.capacity() : Engine.SHARED);
    }
    settings.put("weigher", weigher);
    settings.put("policy", present.policy());
    settings.putAll(new TreeMap<>(present.options()));
    settings.put("allowNullValues", allowNullValues);
    settings.put("ttl", ttl);
    settings.put("timeToIdle", time.timeToIdle());
    settings.put("nullTtl", time.nullTtl());
    settings.put("ttlJitter", time.ttlJitter() == 0 ? null : time.ttlJitter());
    settings.put("expiry", time.expiry());
    settings.put("refreshAfter", time.refreshAfter());
    settings.put("staleIfError", time.staleIfError());
    settings.put("loadTimeout", loadTimeout);
    settings.put("removalListener", removalListener);
    settings.put("advisor", advisor != null);
    settings.values().removeAll(Collections.singleton(null));
    return settings;
  }
}
