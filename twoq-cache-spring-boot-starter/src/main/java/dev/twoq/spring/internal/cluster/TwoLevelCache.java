package dev.twoq.spring.internal.cluster;

import dev.twoq.cache.internal.seam.Miss;
import dev.twoq.cache.internal.seam.Scoped;
import dev.twoq.spring.internal.cache.CallOptions;
import dev.twoq.spring.internal.cache.LocalCache;
import dev.twoq.spring.internal.cache.SecondLevel;
import dev.twoq.spring.internal.cache.TagEvictor;
import dev.twoq.spring.internal.cache.Tagged;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache.ValueWrapper;

/**
 * A local cache in front of a {@link SharedLevel}. A change goes to the second level first, then to
 * the local cache and the other instances, so that whoever reloads finds the new state.
 */
final class TwoLevelCache extends LocalCache {
  private final SharedCache shared;
  private final Member member;
  private final SharedFills fills;

  TwoLevelCache(SharedCache shared, CallOptions options, Duration loadWait, TagEvictor tags) {
    super(shared.member.name, shared.member.core, options, shared.member.scopes, tags);
    this.shared = shared;
    member = shared.member;
    fills = new SharedFills(shared, loadWait, this::remove);
  }

  @Override
  protected void aboutToLoad(Object key) {
    member.keys.learn(key);
  }

  @Override
  protected SecondLevel secondLevel() {
    return fills;
  }

  @Override
  protected void write(Object id, @Nullable Object value, @Nullable Tagged tags, boolean async) {
    write(id, value, tags, SharedLevel.Condition.ALWAYS, async);
  }

  @Override
  protected @Nullable ValueWrapper writeIfAbsent(Object id, @Nullable Object value) {
    if (value == null && !shared.format.isAllowNullValues()) {
      // As RedisCache does.
      return get(Scoped.keyOf(id));
    }
    checkNull(value);
    SharedCache.Target target = shared.target(id);
    // An entry that is there but cannot be read is replaced.
    for (int attempt = 0; ; attempt++) {
      ValueWrapper present = get(target.key);
      if (present != null) {
        return present;
      }
      if (!member.link.masters.answers(target.entry) || member.isOwed(target.scope, target.entry)) {
        present = super.writeIfAbsent(id, value);
        if (present == null) {
          target.evictLater();
        }
        return present;
      }
      if (write(
          id,
          value,
          null,
          attempt < 2 ? SharedLevel.Condition.IF_ABSENT : SharedLevel.Condition.ALWAYS,
          false)) {
        return null;
      }
    }
  }

  /** Writes to both levels and tells the others. Returns false if the condition refused it. */
  private boolean write(
      Object id,
      @Nullable Object value,
      @Nullable Tagged tags,
      SharedLevel.Condition condition,
      boolean async) {
    if (!isOn()) {
      remove(id, async);
      return true;
    }
    SharedCache.Target target = shared.target(id);
    Miss<Object> local = engine.openMiss(id, false);
    Deadline deadline;
    Optional<Boolean> stored;
    try {
      checkNull(value);
      deadline = target.deadline(value);
      stored =
          async
              ? Optional.empty()
              : share(
                  target,
                  new SharedLevel.Put(
                      target.entry, shared.format.value(value), deadline, condition, "", null),
                  tags);
    } catch (RuntimeException e) {
      // The value cannot be stored, but the old one is stale all the same.
      remove(id, async);
      throw e;
    }
    if (stored.isEmpty()) {
      target.evictLater();
    } else if (stored.get()) {
      target.announce();
    } else {
      local.abandon();
      return false;
    }
    local.expireWithin(deadline::remaining);
    local.completeAsWrite(value, tags);
    member.entries.dropAliases(target.scope.prefix(), target.key);
    return true;
  }

  private Optional<Boolean> share(
      SharedCache.Target target, SharedLevel.Put put, @Nullable Tagged tags) {
    return shared
        .write(List.of(new SharedCache.Write(put, tags)), target::evictLater)
        .join()
        .get(0);
  }

  @Override
  protected boolean remove(Object id, boolean async) {
    return removeFromBoth(List.of(id), async);
  }

  @Override
  protected void removeEach(List<Object> ids, boolean async) {
    removeFromBoth(ids, async);
  }

  /**
   * Tells whether either level had any. A key that has no text fails only once the others have
   * gone.
   */
  private boolean removeFromBoth(List<Object> ids, boolean async) {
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
      for (Object id : ids) {
        held |= core.remove(id);
      }
    }
    if (hasNoText != null && isOn()) {
      throw hasNoText;
    }
    return held;
  }

  private boolean removeShared(List<SharedCache.Target> targets, boolean async) {
    List<Optional<Boolean>> deleted =
        async
            ? Collections.nCopies(targets.size(), Optional.empty())
            : shared.level.evict(targets.stream().map(target -> target.entry).toList()).join();
    for (int i = 0; i < targets.size(); i++) {
      SharedCache.Target target = targets.get(i);
      if (deleted.get(i).isPresent()) {
        target.announce();
      } else {
        target.evictLater();
      }
      member.entries.dropAliases(target.scope.prefix(), target.key);
    }
    return deleted.contains(Optional.of(true));
  }

  @Override
  protected boolean removeAll(@Nullable String prefix, boolean async) {
    Future<?> scan = member.owe(new Scope(member.name, prefix), null, null);
    boolean held = member.entries.dropAll(prefix);
    if (!async) {
      Debts.awaitBriefly(scan);
    }
    return held;
  }
}
