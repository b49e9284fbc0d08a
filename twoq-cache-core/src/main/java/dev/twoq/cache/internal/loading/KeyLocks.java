package dev.twoq.cache.internal.loading;

import dev.twoq.cache.Loader;
import java.util.Queue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ConcurrentMap;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * A lock for each key, which takes memory only while it is held. A holder is a {@link LoaderCall},
 * so a deadlock is found even if it runs through loads and other caches.
 */
public final class KeyLocks {
  /** A holder that runs out of stack cannot wake its waiters, so they look this often. */
  private static final long LONGEST_PARK_NANOS = 500_000_000;

  /** Keeps its hash, so that the lock of a key that was mutated can still be removed. */
  private record HashedKey(Object key, int hash) {
    @Override
    public boolean equals(Object other) {
      return other instanceof HashedKey that && key.equals(that.key);
    }

    @Override
    public int hashCode() {
      return hash;
    }
  }

  /** One call's hold on a key. It has ended once the call is over. */
  private static final class Hold {
    final HashedKey key;
    final LoaderCall call = new LoaderCall(LoaderCall.current(), 0);
    final Queue<Thread> waiters = new ConcurrentLinkedQueue<>();

    Hold(HashedKey key) {
      this.key = key;
    }
  }

  private final ConcurrentMap<HashedKey, Hold> holds = new ConcurrentHashMap<>();

  /**
   * Does some work with the key's lock held, and throws whatever the work throws. An interrupt does
   * not end the wait for the lock.
   *
   * @throws IllegalStateException if the wait would be a deadlock
   */
  public <A, R> @Nullable R withLock(Object key, int hash, Loader<A, R> work, A argument) {
    Hold own = new Hold(new HashedKey(key, hash));
    try {
      acquire(own);
      return own.call.run(work, argument);
    } catch (Exception failure) {
      throw KeyLocks.<RuntimeException>rethrow(failure);
    } finally {
      own.call.over = true;
      holds.remove(own.key, own);
      for (Thread waiter : own.waiters) {
        LockSupport.unpark(waiter);
      }
    }
  }

  private void acquire(Hold own) {
    for (Hold other = holds.putIfAbsent(own.key, own);
        other != null;
        other = holds.putIfAbsent(own.key, own)) {
      if (!own.call.canWaitFor(other.call)) {
        throw new IllegalStateException(
            "Recursive update: this write through asMap() would wait forever, because the"
                + " function that is computing its key is waiting for this write");
      }
      awaitEnd(other);
      holds.remove(other.key, other);
    }
  }

  private static void awaitEnd(Hold hold) {
    hold.waiters.add(Thread.currentThread());
    boolean interrupted = false;
    while (!hold.call.over) {
      LockSupport.parkNanos(hold, LONGEST_PARK_NANOS);
      interrupted |= Thread.interrupted();
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  /** A function that is written in Kotlin can throw a checked exception. */
  @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"})
  private static <T extends Exception> T rethrow(Exception failure) throws T {
    throw (T) failure;
  }
}
