package dev.twoq.cache.internal.engine;

import java.util.concurrent.locks.AbstractQueuedSynchronizer;
import java.util.function.BooleanSupplier;

/**
 * The policy lock, which is not reentrant. It is held for well under a microsecond, so a caller
 * spins briefly before it parks. The padding keeps its word off the cache lines that hits read.
 */
final class PolicyLock extends CacheLinePadding {
  private static final int SPINS = 256;

  private final Sync sync = new Sync();

  void lock() {
    if (!tryLock()) {
      lockUnless(() -> false);
    }
  }

  /** Takes the lock and returns true, unless the need for it ends while this thread spins. */
  boolean lockUnless(BooleanSupplier needless) {
    for (int spin = 0; spin < SPINS; spin++) {
      if (needless.getAsBoolean()) {
        return false;
      }
      if (tryLock()) {
        return true;
      }
      Thread.onSpinWait();
    }
    sync.acquire(1);
    return true;
  }

  boolean tryLock() {
    return sync.tryAcquire(1);
  }

  void unlock() {
    sync.release(1);
  }

  @SuppressWarnings({"serial", "unused"})
  private static final class Sync extends AbstractQueuedSynchronizer {
    long pad1;
    long pad2;
    long pad3;
    long pad4;
    long pad5;
    long pad6;
    long pad7;

    /** Reads before it writes, so that a failure does not take the cache line from the holder. */
    @Override
    protected boolean tryAcquire(int ignored) {
      return getState() == 0 && compareAndSetState(0, 1);
    }

    @Override
    protected boolean tryRelease(int ignored) {
      setState(0);
      return true;
    }
  }
}
