package dev.twoq.spring.internal.cluster.secondlevel;

import dev.twoq.cache.internal.seam.Miss;
import dev.twoq.cache.internal.seam.Scoped;
import dev.twoq.spring.internal.cluster.invalidation.CacheScope;
import dev.twoq.spring.internal.keys.KeyExamples;
import dev.twoq.spring.internal.keys.KeyName;
import dev.twoq.spring.internal.remote.CacheWriter;
import dev.twoq.spring.internal.store.LocalStore;
import dev.twoq.spring.internal.tags.EntryTags;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Future;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache;

/**
 * Writes to a local cache and its {@link SharedStore}. A change goes to the second level first,
 * then to the local cache and the other instances, so that whoever reloads finds the new state.
 */
public final class TwoLevelWriter implements CacheWriter {
  private final SharedCache shared;
  private final LocalStore local;
  private final KeyExamples examples = new KeyExamples();

  public TwoLevelWriter(SharedCache shared) {
    this.shared = shared;
    local = shared.local();
    // The sender may not know the type of a record, and so the name of its shared entry.
    shared.entries().beforeDroppingNamed((prefix, name) -> evict(knownIds(prefix, name), true));
  }

  @Override
  public void learnKey(Object key) {
    shared.peers().handler.learn(key);
    examples.learn(key);
  }

  @Override
  public boolean put(
      Object id,
      @Nullable Object value,
      @Nullable EntryTags tags,
      @Nullable Miss<Object> claim,
      boolean async) {
    if (!local.engine.isOn()) {
      evict(List.of(id), async);
      return true;
    }
    Miss<Object> own = claim != null ? claim : local.engine.openMiss(id, false);
    write(id, value, tags, SharedStore.Condition.ALWAYS, own, async);
    return store(id, value, tags, own) || claim == null;
  }

  @Override
  public Cache.@Nullable ValueWrapper putIfAbsent(
      Object id, @Nullable Object value, Supplier<Cache.@Nullable ValueWrapper> lookUp) {
    if (value == null && !shared.format().isAllowNullValues()) {
      // As RedisCache does.
      return lookUp.get();
    }
    local.checkNull(value);
    SharedCache.Target target = shared.target(id);
    // An entry that is there but cannot be read is replaced.
    for (int attempt = 0; ; attempt++) {
      Cache.ValueWrapper present = lookUp.get();
      if (present != null) {
        return present;
      }
      if (!shared.store().answers(target.entry) || !target.isUsable()) {
        present = local.putIfAbsent(id, value, lookUp);
        if (present == null) {
          target.evictLater();
        }
        return present;
      }
      Miss<Object> claim = local.engine.openMiss(id, false);
      if (write(
          id,
          value,
          null,
          attempt < 2 ? SharedStore.Condition.IF_ABSENT : SharedStore.Condition.ALWAYS,
          claim,
          false)) {
        store(id, value, null, claim);
        return null;
      }
      claim.abandon();
    }
  }

  /**
   * The value stays in Redis only if it is still there. Writing it again could undo a later write.
   */
  @Override
  public void confirm(Object id, @Nullable Object value) {
    SharedCache.Target target = shared.target(id);
    SharedStore.Get get = new SharedStore.Get(target.entry, SharedStore.Intent.LOOK);
    if (target.isUsable()
        && shared.store().read(List.of(get)).join().get(0).orElse(null)
            instanceof SharedStore.Value held
        && Arrays.equals(held.bytes(), shared.format().value(value))) {
      target.announce();
    } else {
      removeShared(List.of(target), false);
    }
  }

  /** Writes to the second level and tells the others. Returns false if the condition refused it. */
  private boolean write(
      Object id,
      @Nullable Object value,
      @Nullable EntryTags tags,
      SharedStore.Condition condition,
      Miss<Object> claim,
      boolean async) {
    SharedCache.Target target = shared.target(id);
    examples.learn(target.key);
    Optional<Boolean> stored;
    try {
      local.checkNull(value);
      Deadline deadline = target.deadline(value);
      claim.expireWithin(deadline::remaining);
      stored =
          async || (tags != null && !tags.canBeShared())
              ? Optional.empty()
              : share(
                  target,
                  new SharedStore.Put(
                      target.entry, shared.format().value(value), deadline, condition, "", null),
                  tags);
    } catch (RuntimeException e) {
      // The value cannot be stored, but the old one is stale all the same.
      evict(List.of(id), async);
      throw e;
    }
    if (stored.isEmpty()) {
      target.evictLater();
    } else if (stored.get()) {
      target.announce();
    }
    return stored.orElse(true);
  }

  private boolean store(
      Object id, @Nullable Object value, @Nullable EntryTags tags, Miss<Object> claim) {
    boolean stood = claim.completeAsWrite(value, tags);
    shared.entries().dropAliases(local.namespaceOf(id), Scoped.keyOf(id));
    return stood;
  }

  private Optional<Boolean> share(
      SharedCache.Target target, SharedStore.Put put, @Nullable EntryTags tags) {
    return shared
        .write(List.of(new SharedTagIndex.Write(put, tags)), target::evictLater)
        .join()
        .get(0);
  }

  /**
   * Tells whether either level had any. A key that has no text fails only once the others have
   * gone.
   */
  @Override
  public boolean evict(List<Object> ids, boolean async) {
    List<SharedCache.Target> targets = new ArrayList<>();
    RuntimeException hasNoText = null;
    for (Object id : ids) {
      try {
        targets.add(shared.target(id));
      } catch (RuntimeException e) {
        hasNoText = e;
      }
    }
    boolean held = false;
    try {
      held = removeShared(targets, async);
    } finally {
      held |= local.evict(ids, async);
    }
    if (hasNoText != null && local.engine.isOn()) {
      throw hasNoText;
    }
    return held;
  }

  private boolean removeShared(List<SharedCache.Target> targets, boolean async) {
    List<Optional<Boolean>> deleted =
        async
            ? Collections.nCopies(targets.size(), Optional.empty())
            : shared.store().evict(targets.stream().map(target -> target.entry).toList()).join();
    for (int i = 0; i < targets.size(); i++) {
      SharedCache.Target target = targets.get(i);
      if (deleted.get(i).isPresent()) {
        target.announce();
      } else {
        target.evictLater();
      }
      shared.entries().dropAliases(target.scope.prefix(), target.key);
    }
    return deleted.contains(Optional.of(true));
  }

  @Override
  public void evictNamed(@Nullable String prefix, KeyName name) {
    List<Object> ids = knownIds(prefix, name);
    name.lookalikes().forEach(key -> ids.add(local.idOf(prefix, key)));
    try {
      evict(ids, false);
    } finally {
      shared.peers().handler.announce(new CacheScope(local.name, prefix), name.encode());
      local.evictNamed(prefix, name);
    }
  }

  private List<Object> knownIds(@Nullable String prefix, KeyName name) {
    Set<Object> ids = new LinkedHashSet<>(local.idsNamed(prefix, name));
    examples.named(name).forEach(key -> ids.add(local.idOf(prefix, key)));
    return new ArrayList<>(ids);
  }

  /** The store keeps no entry's age, and a local copy is younger than its value. So all must go. */
  @Override
  public void ttlShortened() {
    shared.peers().clearEveryPrefix();
    local.clear(null, true);
  }

  @Override
  public boolean clear(@Nullable String prefix, boolean async) {
    Future<?> scan = shared.peers().deleteLater(new CacheScope(local.name, prefix), null, null);
    boolean held = local.clear(prefix, async);
    if (!async) {
      PendingDeletes.awaitBriefly(scan);
    }
    return held;
  }
}
