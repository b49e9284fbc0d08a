package dev.twoq.spring.internal.cache;

import dev.twoq.cache.TwoQCache;
import dev.twoq.cache.internal.seam.Engine;
import org.springframework.cache.Cache;

/** One cache of a manager. */
public final class ManagedCache {
  final Engine<Object, Object> engine;

  /** What the configuration last asked for, whatever an operator has done since. */
  volatile EffectiveSettings configured;

  private final Cache cache;
  private final TwoQCache<Object, Object> core;
  private final EffectiveSettings initial;

  ManagedCache(Cache cache, TwoQCache<Object, Object> core, EffectiveSettings initial) {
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

  public boolean isOn() {
    return engine.isOn();
  }

  /** Returns the settings that it runs with now. */
  public EffectiveSettings settings() {
    return initial.asRunBy(engine);
  }
}
