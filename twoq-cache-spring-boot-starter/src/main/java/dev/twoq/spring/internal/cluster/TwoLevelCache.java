package dev.twoq.spring.internal.cluster;

import dev.twoq.cache.internal.seam.Miss;
import dev.twoq.cache.internal.seam.Scoped;
import dev.twoq.spring.internal.cache.CallOptions;
import dev.twoq.spring.internal.cache.LocalCache;
import dev.twoq.spring.internal.cache.SecondLevel;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/**
 * A local cache in front of a {@link SharedLevel}. A change goes to the second level first, then to
 * the local cache and the other instances, so that whoever reloads finds the new state.
 */
final class TwoLevelCache extends LocalCache {
  /** Enough for the scan of a small database, after which a write is safe from it. */
  private static final Duration CLEAR_WAIT = Duration.ofMillis(200);

  private final Member member;
  private final SharedFormat format;
  private final SharedLevel shared;
  private final SharedRules rules;
  private final SharedFills fills;

  TwoLevelCache(Member member, SharedFormat format, CallOptions options, Duration loadWait) {
    super(member.name, member.core, options, member.scopes);
    this.member = member;
    this.format = format;
    shared = new SharedLevel(member.name, member.link.masters);
    rules = new SharedRules(format, engine);
    fills = new SharedFills(member, shared, rules, loadWait, this::remove);
  }

  /** One key, by all its names. */
  private final class Target {
    final Object key;
    final Scope scope;
    final byte[] entry;

    Target(Object id) {
      key = Scoped.keyOf(id);
      scope = member.scopeOf(id);
      entry = format.entry(scope, key);
    }

    void announce() {
      member.announce(scope, key, entry);
    }

    void evictLater() {
      var unused = member.owe(scope, key, entry);
    }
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
  protected void write(Object id, @Nullable Object value, boolean async) {
    write(id, value, SharedLevel.Condition.ALWAYS, async);
  }

  @Override
  protected @Nullable ValueWrapper writeIfAbsent(Object id, @Nullable Object value) {
    if (value == null && !format.isAllowNullValues()) {
      // As RedisCache does.
      return get(Scoped.keyOf(id));
    }
    checkNull(value);
    Target target = new Target(id);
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
          attempt < 2 ? SharedLevel.Condition.IF_ABSENT : SharedLevel.Condition.ALWAYS,
          false)) {
        return null;
      }
    }
  }

  /** Writes to both levels and tells the others. Returns false if the condition refused it. */
  private boolean write(
      Object id, @Nullable Object value, SharedLevel.Condition condition, boolean async) {
    if (!isOn()) {
      remove(id, async);
      return true;
    }
    Target target = new Target(id);
    Miss<Object> local = engine.openMiss(id, false);
    Deadline deadline;
    Optional<Boolean> stored;
    try {
      checkNull(value);
      deadline = rules.deadline(target.key, value);
      stored =
          async
              ? Optional.empty()
              : shared
                  .write(
                      target.entry,
                      format.value(value),
                      deadline,
                      condition,
                      "",
                      target::evictLater)
                  .join();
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
    local.completeAsWrite(value);
    member.local.dropAliases(target.scope.prefix(), target.key);
    return true;
  }

  @Override
  protected boolean remove(Object id, boolean async) {
    boolean deleted;
    boolean held;
    try {
      deleted = removeShared(id, async);
    } finally {
      held = core.remove(id);
    }
    return held || deleted;
  }

  private boolean removeShared(Object id, boolean async) {
    Target target;
    try {
      target = new Target(id);
    } catch (RuntimeException hasNoText) {
      if (isOn()) {
        throw hasNoText;
      }
      return false;
    }
    Optional<Boolean> deleted = async ? Optional.empty() : shared.evict(target.entry).join();
    if (deleted.isPresent()) {
      target.announce();
    } else {
      target.evictLater();
    }
    member.local.dropAliases(target.scope.prefix(), target.key);
    return deleted.orElse(false);
  }

  /** The scan goes on in the background if it is long, and nobody reads the scope meanwhile. */
  @Override
  protected boolean removeAll(@Nullable String prefix, boolean async) {
    Future<?> scan = member.owe(new Scope(member.name, prefix), null, null);
    boolean held = member.local.dropAll(prefix);
    try {
      scan.get(async ? 0 : CLEAR_WAIT.toNanos(), TimeUnit.NANOSECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } catch (ExecutionException | TimeoutException stillOwed) {
      // It is tried until it is done.
    }
    return held;
  }
}
