package dev.twoq.spring.internal.hibernate;

import dev.twoq.cache.TwoQCache;
import dev.twoq.cache.internal.seam.Engine;
import dev.twoq.cache.internal.seam.Miss;
import dev.twoq.spring.internal.store.CacheStore;
import dev.twoq.spring.internal.store.LocalStore;
import java.util.List;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;

/**
 * One region's entries, and the rule that keeps them right.
 *
 * <p>A value is stored only if its key is not {@linkplain WriteLocks locked}, and has not changed
 * since the transaction that read it began. Taking a lock removes the entry, and releasing it
 * records the change and tells the other instances. Neither locks nor changes are kept in entries,
 * so losing an entry costs a miss and nothing else.
 *
 * <p>A put opens its claim before it tests the rule. A writer that comes after the test cancels the
 * claim.
 */
final class RegionCache {
  private static final Object ALL_KEYS = new Object();

  final TwoQCache<Object, Object> core;

  private final Engine<Object, Object> engine;
  private final CacheStore store;
  private final LocalStore local;
  private final WriteLocks locks = new WriteLocks(this::written);

  RegionCache(CacheStore store) {
    this.store = store;
    local = store.local;
    core = local.core;
    engine = local.engine;
  }

  /** With {@code asOfStart}, a value that is newer than the session's transaction is a miss. */
  @Nullable Object get(SessionState session, Object key, boolean asOfStart) {
    if (asOfStart && local.changedSince(key, session.began)) {
      engine.countMiss(key);
      return null;
    }
    Object value = core.get(key);
    if (value == null) {
      beginLoad(session, key);
    } else if (asOfStart && local.changedSince(key, session.began)) {
      // A commit came between the first test and the look-up.
      return null;
    }
    return value;
  }

  /** Counts a miss that {@link #get} has not seen. */
  void miss(SessionState session, Object key) {
    engine.countMiss(key);
    beginLoad(session, key);
  }

  /** The time from here to the put is the cost of a load, which the memory budget goes by. */
  private void beginLoad(SessionState session, Object key) {
    Miss<Object> miss = session.takeMiss(this, key);
    if (miss == null) {
      miss = engine.openMiss(key, false);
      miss.start(1, miss);
    }
    session.keep(this, key, miss);
  }

  /**
   * Offers a value that the session has read, and tells whether it was stored.
   *
   * @param wanted takes whether the session has missed the key, and the value that is cached
   */
  boolean putFromLoad(
      SessionState session,
      Object key,
      Object value,
      BiPredicate<Boolean, @Nullable Object> wanted) {
    Miss<Object> missed = session.takeMiss(this, key);
    if (!wanted.test(missed != null, core.peek(key))) {
      if (missed != null) {
        missed.abandon();
      }
      return false;
    }
    Miss<Object> claim = missed == null ? engine.openMiss(key, false) : missed;
    claim.loaded();
    return end(claim, key, value, isCurrent(session, key, 0));
  }

  /** Offers a value that the session has committed, and releases the lock that it had, if any. */
  boolean putAfterWrite(
      SessionState session, Object key, Object value, WriteLocks.@Nullable Lock lock) {
    Miss<Object> claim = engine.openMiss(key, false);
    boolean current = isCurrent(session, key, lock == null ? 0 : 1);
    if (lock == null) {
      local.recordChange(List.of(key));
    } else {
      lock.release();
    }
    return end(claim, key, value, current);
  }

  /** The locks come first, since a change is recorded before its lock is released. */
  private boolean isCurrent(SessionState session, Object key, int ownLocks) {
    return locks.count(key) == ownLocks
        && locks.count(ALL_KEYS) == 0
        && !local.changedSince(key, session.began);
  }

  private boolean end(Miss<Object> claim, Object key, Object value, boolean keep) {
    if (!keep || !engine.isOn()) {
      claim.abandon();
      return false;
    }
    store.writer.learnKey(key);
    return claim.complete(value);
  }

  WriteLocks.Lock lock(Object key) {
    WriteLocks.Lock lock = locks.lock(key);
    core.remove(key);
    return lock;
  }

  WriteLocks.Lock lockAll() {
    WriteLocks.Lock lock = locks.lock(ALL_KEYS);
    core.clear();
    return lock;
  }

  private void written(Object key) {
    if (key == ALL_KEYS) {
      clear();
    } else {
      local.recordChange(List.of(key));
      store.writer.confirm(key, null);
    }
  }

  /** Evicts on every instance, and keeps out what has been read before. */
  void evict(Object key) {
    local.recordChange(List.of(key));
    store.evictNow(List.of(key), false);
  }

  /** The same for all keys. */
  void clear() {
    local.recordClear(null);
    store.clearNow(null, false);
  }
}
