package dev.twoq.cache.internal.engine;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Runs puts under the policy lock, and lets the holder run one more for a thread that is waiting.
 *
 * <p>An insertion touches about a dozen cache lines of shared state. Passing one request to the
 * core that has them is cheaper than passing them all to the core that has the request. The waiter
 * still returns only once its put is done.
 */
final class PutRelay extends CacheLinePadding {
  private static final VarHandle WAITING =
      Handles.field(MethodHandles.lookup(), "waiting", Request.class);

  private final Store store;
  private final PolicyLock lock;
  private final HitBuffer hits;

  /** Set by a waiter when empty, and emptied only under the lock. */
  private volatile @Nullable Request waiting;

  private static final class Request implements BooleanSupplier {
    final Object key;
    final int hash;
    final Write write;
    volatile boolean done;

    Request(Object key, int hash, Write write) {
      this.key = key;
      this.hash = hash;
      this.write = write;
    }

    @Override
    public boolean getAsBoolean() {
      return done;
    }
  }

  PutRelay(Store store, PolicyLock lock, HitBuffer hits) {
    this.hits = hits;
    this.store = store;
    this.lock = lock;
  }

  void put(Object key, int hash, Write write) {

    if (!lock.tryLock() && !lockUnlessServed(new Request(key, hash, write))) {
      return;
    }
    try {
      store.put(key, hash, write);
      serveWaiter();
    } finally {
      store.unlock();
    }
  }

  /** Returns true with the lock held, or false if its holder has made the put. */
  private boolean lockUnlessServed(Request request) {
    hits.writersCollided();
    // A listener must run on the thread that caused the removal.
    boolean offered = !store.removals.hasListener() && WAITING.compareAndSet(this, null, request);
    if (!lock.lockUnless(request)) {
      return false;
    }
    if (request.done) {
      lock.unlock();
      return false;
    }
    if (offered) {
      WAITING.setRelease(this, null);
    }
    return true;
  }

  private void serveWaiter() {
    Request request = waiting;
    if (request == null) {
      return;
    }
    try {
      store.put(request.key, request.hash, request.write);
    } catch (RuntimeException keysEqualsThrew) {
      // The request stays, and its own thread will meet the exception.
      return;
    }
    WAITING.setRelease(this, null);
    request.done = true;
  }
}
