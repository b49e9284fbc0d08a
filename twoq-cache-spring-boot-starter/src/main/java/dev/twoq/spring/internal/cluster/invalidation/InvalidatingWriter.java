package dev.twoq.spring.internal.cluster.invalidation;

import dev.twoq.cache.internal.seam.Miss;
import dev.twoq.cache.internal.seam.Scoped;
import dev.twoq.spring.internal.keys.KeyName;
import dev.twoq.spring.internal.remote.CacheWriter;
import dev.twoq.spring.internal.store.LocalStore;
import dev.twoq.spring.internal.tags.EntryTags;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache;

/**
 * Writes to the local cache, and has the other instances drop the entry. It never waits for them.
 */
final class InvalidatingWriter implements CacheWriter {
  private final LocalStore local;
  private final InvalidationHandler peers;

  InvalidatingWriter(LocalStore local, InvalidationHandler peers) {
    this.local = local;
    this.peers = peers;
  }

  @Override
  public void learnKey(Object key) {
    peers.learn(key);
  }

  @Override
  public boolean put(
      Object id,
      @Nullable Object value,
      @Nullable EntryTags tags,
      @Nullable Miss<Object> claim,
      boolean async) {
    try {
      return local.put(id, value, tags, claim, async);
    } finally {
      // Even if the value is refused here, the source has changed.
      announce(id);
    }
  }

  @Override
  public Cache.@Nullable ValueWrapper putIfAbsent(
      Object id, @Nullable Object value, Supplier<Cache.@Nullable ValueWrapper> lookUp) {
    Cache.ValueWrapper present = local.putIfAbsent(id, value, lookUp);
    if (present == null) {
      announce(id);
    }
    return present;
  }

  @Override
  public void confirm(Object id, @Nullable Object value) {
    announce(id);
  }

  @Override
  public boolean evict(List<Object> ids, boolean async) {
    boolean held;
    try {
      ids.forEach(this::announce);
    } finally {
      held = local.evict(ids, async);
    }
    return held;
  }

  @Override
  public void evictNamed(@Nullable String prefix, KeyName name) {
    // Earlier releases understand only these.
    evict(local.idsNamed(prefix, name), false);
    peers.announce(new CacheScope(local.name, prefix), name.encode());
    local.evictNamed(prefix, name);
  }

  @Override
  public boolean clear(@Nullable String prefix, boolean async) {
    peers.announce(new CacheScope(local.name, prefix), null);
    return local.clear(prefix, async);
  }

  private void announce(Object id) {
    peers.announce(new CacheScope(local.name, local.namespaceOf(id)), Scoped.keyOf(id));
  }
}
