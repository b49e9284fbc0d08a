package dev.twoq.spring.internal.hibernate;

import java.lang.ref.Reference;
import java.lang.ref.ReferenceQueue;
import java.lang.ref.WeakReference;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.hibernate.cache.spi.access.SoftLock;

/**
 * The keys that open transactions are writing. Nobody waits for such a lock: it only says that the
 * key must not be cached now. The locks are kept apart from the entries, so no eviction or clear
 * can lose one, and they never time out.
 */
final class WriteLocks {
  private final Map<Object, Integer> counts = new ConcurrentHashMap<>();
  private final Set<Hold> holds = ConcurrentHashMap.newKeySet();
  private final ReferenceQueue<Lock> abandoned = new ReferenceQueue<>();
  private final Consumer<Object> onRelease;

  /** Takes what hears that a write of a key has ended. The key is still locked while it runs. */
  WriteLocks(Consumer<Object> onRelease) {
    this.onRelease = onRelease;
  }

  /** One writer's lock. If its session is dropped without releasing it, garbage collection does. */
  final class Lock implements SoftLock {
    private final Hold hold;

    private Lock(Object key) {
      hold = new Hold(this, key, abandoned);
    }

    /** Does nothing the second time. */
    void release() {
      end(hold);
    }
  }

  private static final class Hold extends WeakReference<Lock> {
    final Object key;

    Hold(Lock lock, Object key, ReferenceQueue<Lock> queue) {
      super(lock, queue);
      this.key = key;
    }
  }

  Lock lock(Object key) {
    releaseAbandoned();
    Lock lock = new Lock(key);
    holds.add(lock.hold);
    counts.merge(key, 1, Integer::sum);
    return lock;
  }

  /** Returns the number of locks on a key. */
  int count(Object key) {
    releaseAbandoned();
    return counts.getOrDefault(key, 0);
  }

  private void releaseAbandoned() {
    for (Reference<?> each = abandoned.poll(); each != null; each = abandoned.poll()) {
      end((Hold) each);
    }
  }

  private void end(Hold hold) {
    if (holds.remove(hold)) {
      try {
        onRelease.accept(hold.key);
      } finally {
        counts.computeIfPresent(hold.key, (key, count) -> count == 1 ? null : count - 1);
      }
    }
  }
}
