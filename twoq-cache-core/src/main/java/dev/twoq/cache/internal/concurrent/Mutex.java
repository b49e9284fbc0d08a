package dev.twoq.cache.internal.concurrent;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A lock that no failure leaves locked, and that remembers a change which was cut short.
 *
 * <p>Any call can overflow the stack, a call to {@code unlock} included. So there is none: the lock
 * is held only while it runs a step, and is released by a write to a field in the frame that took
 * it. The call that wakes the next waiter can still fail, so no waiter sleeps for long.
 *
 * <p>It is held for well under a microsecond as a rule, so a caller spins briefly before it parks.
 * The padding keeps its words off the cache lines that hits read.
 */
public final class Mutex extends CacheLinePadding {
  private static final VarHandle OWNER = Handles.field(MethodHandles.lookup(), "owner", long.class);
  private static final long NOBODY = 0;

  /** A reference would cost the collector's write barrier, and a thread can override its id. */
  private static final ThreadLocal<Long> THREAD_NUMBER =
      ThreadLocal.withInitial(new AtomicLong()::incrementAndGet);

  private static final int ATTEMPTS = 6;

  private static final int SPINS = 14;

  /** Waits are in a row while the version moves by less than this between them. */
  private static final int NEAR = 512;

  private static final int CROWD = 4;

  private static final long LONGEST_SLEEP = TimeUnit.MILLISECONDS.toNanos(50);
  private static final long NAP = TimeUnit.MICROSECONDS.toNanos(50);

  private volatile long owner;

  long after1;
  long after2;
  long after3;
  long after4;
  long after5;
  long after6;
  long after7;

  /** Odd from the beginning of a change to its end. It is off the line that waiters spin on. */
  private long changes;

  private long lastWaitAt;
  private long waitsInARow;

  long end1;
  long end2;
  long end3;
  long end4;
  long end5;
  long end6;
  long end7;

  private final Queue<Waiter> waiters = new ConcurrentLinkedQueue<>();

  private static final class Waiter {
    volatile @Nullable Thread thread = Thread.currentThread();
    volatile boolean asleep;
  }

  /** A step whose arguments come apart from it, so that the caller need not allocate one. */
  public interface Step<A, B, R extends @Nullable Object> {
    R run(A first, B second, long third);
  }

  /** Runs a step under the lock. */
  public <R extends @Nullable Object> R call(Supplier<R> step) {
    return call(false, (own, unused, none) -> own.get(), step, this, 0);
  }

  /**
   * Runs a step under the lock.
   *
   * @param inTurn whether to let a waiter go first, so that a loop of calls keeps nobody out
   */
  public <A, B, R extends @Nullable Object> R call(
      boolean inTurn, Step<A, B, R> step, A first, B second, long third) {
    long self = self();
    if (owner == self) {
      throw new IllegalStateException(
          "A key's equals or compareTo has used the cache that was comparing it. These two run"
              + " under the cache's lock, so they must not load from it or write to it");
    }
    try {
      if (inTurn) {
        napFor(self);
      } else if (!tryAcquire(self)) {
        waitFor(self);
      }
      return step.run(first, second, third);
    } finally {
      if (owner == self) {
        owner = NOBODY;
        wakeNext();
      }
    }
  }

  /** Runs a step under the lock if that is free, and tells whether it was. */
  public boolean tryRun(Runnable step) {
    if (!tryAcquire(self())) {
      return false;
    }
    try {
      step.run();
      return true;
    } finally {
      owner = NOBODY;
      wakeNext();
    }
  }

  public boolean isHeld() {
    return owner != NOBODY;
  }

  public boolean isHeldByCaller() {
    return owner == self();
  }

  /** Notes that what the lock guards is not whole until {@link #endChange}. */
  public void beginChange() {
    assert isHeldByCaller() && !isChanging();
    changes++;
  }

  public void endChange() {
    assert isHeldByCaller() && isChanging();
    changes++;
  }

  /** Tells whether a change has begun and not ended: at the start of a step, that one failed. */
  public boolean isChanging() {
    return (changes & 1) != 0;
  }

  /** Returns a number that stays the same only while nothing changes. */
  public long version() {
    return changes;
  }

  /** Tells the holder, once, that callers have had to wait several times in a row. */
  public boolean wasCrowded() {
    if (waitsInARow < CROWD) {
      return false;
    }
    waitsInARow = 0;
    return true;
  }

  private void waitFor(long self) {
    if (!spinFor(self)) {
      sleepFor(self);
    }
    waitsInARow = changes - lastWaitAt < NEAR ? waitsInARow + 1 : 1;
    lastWaitAt = changes;
  }

  /** Reads before it writes, so that a failure does not take the cache line from the holder. */
  private boolean tryAcquire(long self) {
    return owner == NOBODY && OWNER.compareAndSet(this, NOBODY, self);
  }

  /**
   * Keeps away from a taken lock for some five microseconds. A write whose data are in another
   * core's cache takes several times as long, so busy writers get more done in runs than in turns.
   */
  private static void backOff() {
    // A model checker would take one long loop for a hang.
    for (int round = 0; round < SPINS; round++) {
      for (int spin = 0; spin < SPINS; spin++) {
        Thread.onSpinWait();
      }
    }
  }

  private boolean spinFor(long self) {
    for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
      if (tryAcquire(self)) {
        return true;
      }
      backOff();
    }
    return tryAcquire(self);
  }

  /**
   * Lets the first waiter go, and then takes the lock. It sleeps by the clock and not in the queue:
   * a thread that is woken tends to take the waker's processor, so the waiter would pay for its
   * turn with a time slice; and at the back of a busy queue a long job would never end.
   */
  private void napFor(long self) {
    Waiter first = firstWaiter();
    while ((first != null && first.thread != null) || !spinFor(self)) {
      LockSupport.parkNanos(this, NAP);
    }
  }

  private void sleepFor(long self) {
    Waiter waiter = new Waiter();
    boolean interrupted = false;
    try {
      waiters.add(waiter);
      while (firstWaiter() != waiter || !spinFor(self)) {
        if (waiter.asleep) {
          LockSupport.parkNanos(this, LONGEST_SLEEP);
          interrupted |= Thread.interrupted();
        } else {
          // It looks once more before it parks, since the holder may have left without seeing this.
          waiter.asleep = true;
        }
      }
    } finally {
      waiter.thread = null;
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  private @Nullable Waiter firstWaiter() {
    Waiter first = waiters.peek();
    while (first != null && first.thread == null) {
      waiters.remove(first);
      first = waiters.peek();
    }
    return first;
  }

  private void wakeNext() {
    Waiter first = firstWaiter();
    if (first != null && first.asleep) {
      first.asleep = false;
      LockSupport.unpark(first.thread);
    }
  }

  private static long self() {
    return THREAD_NUMBER.get();
  }
}
