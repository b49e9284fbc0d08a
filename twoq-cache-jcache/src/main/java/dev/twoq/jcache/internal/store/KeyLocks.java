package dev.twoq.jcache.internal.store;

import java.util.List;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * A reentrant lock for each key. No two keys share one, so a slow operation delays only its own
 * key. A lock exists only while a thread holds it or waits for it.
 */
final class KeyLocks {
  private final ConcurrentHashMap<Object, KeyLock> locks = new ConcurrentHashMap<>();

  final class KeyLock {
    private final Object key;
    private final ReentrantLock mutex = new ReentrantLock();

    /** Its holders and waiters. Changed only inside the map's {@code compute} for the key. */
    private int users;

    private KeyLock(Object key) {
      this.key = key;
    }

    void unlock() {
      mutex.unlock();
      leave();
    }

    private void leave() {
      locks.computeIfPresent(key, (same, lock) -> --lock.users == 0 ? null : lock);
    }
  }

  @SuppressWarnings("LockNotBeforeTry") // The caller unlocks.
  KeyLock lock(Object key) {
    KeyLock lock = join(key);
    lock.mutex.lock();
    return lock;
  }

  /** Returns null if another thread has the key. */
  @Nullable KeyLock tryLock(Object key) {
    KeyLock lock = join(key);
    if (lock.mutex.tryLock()) {
      return lock;
    }
    lock.leave();
    return null;
  }

  boolean isHeldByThisThread(Object key) {
    KeyLock lock = locks.get(key);
    return lock != null && lock.mutex.isHeldByCurrentThread();
  }

  List<Object> keysInUse() {
    return List.copyOf(locks.keySet());
  }

  private KeyLock join(Object key) {
    return locks.compute(
        key,
        (same, present) -> {
          KeyLock lock = present == null ? new KeyLock(key) : present;
          lock.users++;
          return lock;
        });
  }
}
