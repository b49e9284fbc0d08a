package dev.twoq.spring.internal.registry;

import static java.util.Objects.requireNonNull;

import dev.twoq.cache.CacheStats;
import dev.twoq.cache.InvalidSettingException;
import dev.twoq.cache.Tuning;
import dev.twoq.cache.TwoQCache;
import dev.twoq.cache.internal.seam.Engine;
import dev.twoq.spring.internal.cache.CacheAccess;
import dev.twoq.spring.internal.store.CacheStore;
import dev.twoq.spring.internal.verify.Staleness;
import dev.twoq.spring.internal.verify.Verifier;
import java.time.Duration;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache;

/** One cache of a manager. */
public final class ManagedCache {
  final Engine<Object, Object> engine;

  /** Why it could not be built with its settings, if it is off for good. */
  final @Nullable String fault;

  /** What the configuration last asked for, whatever an operator has done since. */
  volatile EffectiveSettings configured;

  /** See {@link CacheRegistry#hideIfUnused}. */
  volatile boolean hidden;

  private final Cache cache;
  private final TwoQCache<Object, Object> core;
  private final EffectiveSettings initial;

  ManagedCache(
      Cache cache,
      TwoQCache<Object, Object> core,
      EffectiveSettings initial,
      @Nullable String fault) {
    this.fault = fault;
    this.cache = cache;
    this.core = core;
    this.initial = initial;
    engine = Engine.of(core);
    configured = initial;
  }

  /** Returns what applications get from the manager. */
  public Cache cache() {
    return cache;
  }

  public TwoQCache<Object, Object> core() {
    return core;
  }

  public CacheStore store() {
    return requireNonNull(CacheAccess.behind(cache)).store;
  }

  boolean hasBeenUsed() {
    CacheStats stats = core.stats();
    return stats.hits() + stats.misses() + stats.puts() > 0;
  }

  /** Returns null unless the cache has {@code verify}. */
  public @Nullable Staleness staleness() {
    Verifier verifier = store().verifier;
    return verifier == null ? null : verifier.staleness;
  }

  public boolean isOn() {
    return engine.isOn();
  }

  /** Throws if the cache cannot be switched on. */
  public void checkCanBeOn() {
    if (fault != null) {
      throw new InvalidSettingException(
          "enabled", true, "the cache needs a restart with other settings: " + fault);
    }
  }

  /** Throws if the cache cannot take this tuning. */
  public void check(Tuning tuning) {
    engine.check(tuning);
  }

  /** Throws unless the cache can do without a ttl. */
  public void checkTtlCanGo() {
    if (store().tracker != null) {
      throw new InvalidSettingException("ttl", "none", CacheStore.NEEDS_TTL);
    }
  }

  /** Takes null for none. A cache that tracks tables keeps its ttl until it is restarted. */
  void setTtl(@Nullable Duration ttl) {
    Duration before = settings().ttl();
    if (Objects.equals(ttl, before) || (ttl == null && store().tracker != null)) {
      return;
    }
    engine.setTtl(ttl);
    if (ttl != null && (before == null || ttl.compareTo(before) < 0)) {
      store().writer.ttlShortened();
    }
  }

  /** Returns the settings that it runs with now. */
  public EffectiveSettings settings() {
    return initial.asRunBy(engine);
  }
}
