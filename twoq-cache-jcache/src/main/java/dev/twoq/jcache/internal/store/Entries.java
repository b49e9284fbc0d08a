package dev.twoq.jcache.internal.store;

import dev.twoq.cache.RemovalCause;
import dev.twoq.cache.TwoQCache;
import dev.twoq.cache.TwoQCacheBuilder;
import dev.twoq.jcache.internal.event.Listeners;
import dev.twoq.jcache.internal.management.Statistics;
import dev.twoq.jcache.internal.store.KeyLocks.KeyLock;
import dev.twoq.jcache.internal.store.StoredEntry.Timed;
import dev.twoq.jcache.internal.support.Copier;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The core cache, and the rule for which of its entries are valid. Nothing here waits for a key.
 *
 * <p>An entry is invalid if it has expired, if the core has dropped it, or if it comes from an
 * operation that began before the latest {@link #clear}. Whoever finds such an entry removes it.
 */
final class Entries {
  final KeyLocks locks = new KeyLocks();
  final Lifetimes lifetimes;
  final Copier copier;
  final Listeners<?, ?> listeners;
  final Statistics statistics;
  final TwoQCache<Object, Object> core;

  private final AtomicInteger generation = new AtomicInteger();

  Entries(
      Function<Consumer<TwoQCacheBuilder<Object, Object>>, TwoQCache<Object, Object>> coreFactory,
      Lifetimes lifetimes,
      Copier copier,
      Listeners<?, ?> listeners,
      Statistics statistics) {
    this.lifetimes = lifetimes;
    this.copier = copier;
    this.listeners = listeners;
    this.statistics = statistics;
    core =
        coreFactory.apply(
            builder -> {
              builder.removalListener(this::onRemoval);
              if (!lifetimes.isEternal()) {
                builder.expiry((key, entry) -> lifetimes.untilRelease(entry));
              }
            });
    lifetimes.start();
  }

  int generation() {
    return generation.get();
  }

  void clear() {
    generation.incrementAndGet();
    core.clear();
  }

  /** Returns the valid entry or null. The core counts a hit or a miss. */
  @Nullable StoredEntry lookUp(Object key) {
    return ifValid(key, core.get(key));
  }

  /** Returns the valid entry or null. The core counts nothing. */
  @Nullable StoredEntry peek(Object key) {
    return ifValid(key, core.peek(key));
  }

  private @Nullable StoredEntry ifValid(Object key, @Nullable Object found) {
    if (!(found instanceof StoredEntry entry)) {
      return null;
    }
    if (isCurrent(entry) && !lifetimes.hasExpired(entry)) {
      return entry;
    }
    removeOrRenew(key, entry);
    return null;
  }

  private boolean isCurrent(StoredEntry entry) {
    return !entry.dropped && entry.generation == generation();
  }

  /** Tells the expiry policy that the entry was read. */
  void noteAccess(Object key, StoredEntry entry) {
    if (entry instanceof Timed timed && lifetimes.noteAccess(timed)) {
      removeOrRenew(key, entry);
    }
  }

  /**
   * Makes the core agree with an entry's state. This is skipped while another thread has the key.
   * At worst, the core then releases the entry at the time that it was given before.
   */
  private void removeOrRenew(Object key, StoredEntry entry) {
    KeyLock lock = locks.tryLock(key);
    if (lock == null) {
      return;
    }
    try {
      if (core.peek(key) != entry) {
        return;
      }
      if (!isCurrent(entry)) {
        core.remove(key);
      } else if (lifetimes.hasExpired(entry)) {
        if (core.remove(key) && !listeners.isEmpty()) {
          listeners.publishExpiry(copier.copyKey(key), entry.value, true);
        }
      } else if (entry instanceof Timed timed) {
        lifetimes.prepareRenewal(timed);
        // It is the same object, so if the core is cleared just now, it comes back marked dropped.
        core.put(copier.copyKey(key), entry);
      }
    } finally {
      lock.unlock();
    }
  }

  private void onRemoval(Object key, @Nullable Object removed, RemovalCause cause) {
    if (cause == RemovalCause.REPLACED || !(removed instanceof StoredEntry entry)) {
      return;
    }
    boolean wasCurrent = isCurrent(entry);
    entry.dropped = true;
    if (wasCurrent && cause == RemovalCause.SIZE) {
      statistics.countEviction();
    } else if (wasCurrent && cause == RemovalCause.EXPIRED && !listeners.isEmpty()) {
      listeners.publishExpiry(key, entry.value, locks.isHeldByThisThread(key));
    }
  }
}
