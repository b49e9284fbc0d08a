package dev.twoq.cache.internal.engine;

import java.util.concurrent.locks.ReentrantLock;

/**
 * The policy lock. It is held for well under a microsecond, so a caller spins briefly before it
 * parks.
 */
final class PolicyLock {
  private static final int SPINS = 64;

  private final ReentrantLock lock = new ReentrantLock();

  void lock() {
    for (int spin = 0; spin < SPINS; spin++) {
      if (tryLock()) {
        return;
      }
      Thread.onSpinWait();
    }
    lock.lock();
  }

  /** Reads before it writes, so that a failure does not take the cache line from the holder. */
  boolean tryLock() {
    return !lock.isLocked() && lock.tryLock();
  }

  void unlock() {
    lock.unlock();
  }
}
