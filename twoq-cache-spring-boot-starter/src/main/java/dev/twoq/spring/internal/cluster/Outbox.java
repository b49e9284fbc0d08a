package dev.twoq.spring.internal.cluster;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * The invalidations that have not reached Redis yet. When there are too many, those of a cache
 * become one clear, so the buffer is bounded and loses nothing. Each cache has at most one batch in
 * flight, and one that is slow or fails holds up no other cache.
 */
final class Outbox {
  private static final long RETRY_NANOS = TimeUnit.MILLISECONDS.toNanos(250);

  /** What is owed for one cache. */
  static final class Batch {
    final String cache;
    final List<byte[]> keys = new ArrayList<>();
    final List<byte[]> sharedKeys = new ArrayList<>();
    boolean clearsOthers;

    /** The second level that has entries to delete, if any. */
    @Nullable SharedLevel shared;

    boolean clearsShared;
    private long notBefore = System.nanoTime();

    private Batch(String cache) {
      this.cache = cache;
    }

    private int size() {
      return keys.size() + sharedKeys.size() + (clearsOthers || clearsShared ? 1 : 0);
    }
  }

  private final int limit;
  private final ReentrantLock lock = new ReentrantLock();
  private final Condition changed = lock.newCondition();
  private final Map<String, Batch> waiting = new LinkedHashMap<>();
  private final Set<String> inFlight = new HashSet<>();

  /** Written under the lock. */
  private final AtomicInteger size = new AtomicInteger();

  /** The caches whose second level still holds something that must not be read. */
  private final Set<String> dirty = ConcurrentHashMap.newKeySet();

  Outbox(int limit) {
    this.limit = limit;
  }

  /**
   * Adds an invalidation.
   *
   * @param key null for the whole cache
   * @param shared the second level to delete from first, if that is still to do
   * @param sharedKey null for all of that level
   */
  void add(
      String cache,
      byte @Nullable [] key,
      @Nullable SharedLevel shared,
      byte @Nullable [] sharedKey) {
    Batch one = new Batch(cache);
    one.clearsOthers = key == null;
    one.shared = shared;
    one.clearsShared = shared != null && sharedKey == null;
    if (key != null) {
      one.keys.add(key);
    }
    if (sharedKey != null) {
      one.sharedKeys.add(sharedKey);
    }
    lock.lock();
    try {
      merge(one, 0);
      changed.signal();
    } finally {
      lock.unlock();
    }
  }

  /** Adds to what waits. {@code counted} is how much of it the size already includes. */
  private Batch merge(Batch more, int counted) {
    Batch batch = waiting.computeIfAbsent(more.cache, Batch::new);
    boolean overflows = size.get() - counted + more.size() > limit;
    int before = batch.size() + counted;
    if (more.shared != null) {
      batch.shared = more.shared;
      dirty.add(more.cache);
    }
    batch.keys.addAll(more.keys);
    batch.sharedKeys.addAll(more.sharedKeys);
    batch.clearsOthers |= more.clearsOthers || overflows;
    batch.clearsShared |= more.clearsShared || (overflows && !batch.sharedKeys.isEmpty());
    if (batch.clearsOthers) {
      batch.keys.clear();
    }
    if (batch.clearsShared) {
      batch.sharedKeys.clear();
    }
    size.addAndGet(batch.size() - before);
    return batch;
  }

  /**
   * Returns a batch to send, which must then be {@link #settle settled}. If there is none, waits
   * for a change, a {@link #wake} or the timeout, and returns null.
   */
  @SuppressWarnings("WaitNotInLoop") // The caller loops.
  @Nullable Batch take(Duration timeout) throws InterruptedException {
    lock.lock();
    try {
      long now = System.nanoTime();
      for (Batch batch : waiting.values()) {
        if (!inFlight.contains(batch.cache) && now - batch.notBefore >= 0) {
          inFlight.add(batch.cache);
          return waiting.remove(batch.cache);
        }
      }
      var unused =
          changed.awaitNanos(
              waiting.isEmpty() ? timeout.toNanos() : Math.min(RETRY_NANOS, timeout.toNanos()));
      return null;
    } finally {
      lock.unlock();
    }
  }

  void wake() {
    lock.lock();
    try {
      changed.signal();
    } finally {
      lock.unlock();
    }
  }

  /** Forgets a batch if it was delivered, and puts it back for later if not. */
  void settle(Batch batch, boolean delivered) {
    lock.lock();
    try {
      inFlight.remove(batch.cache);
      if (delivered) {
        size.addAndGet(-batch.size());
      } else {
        merge(batch, batch.size()).notBefore = System.nanoTime() + RETRY_NANOS;
      }
      Batch next = waiting.get(batch.cache);
      if (next == null || next.shared == null) {
        dirty.remove(batch.cache);
      }
      changed.signal();
    } finally {
      lock.unlock();
    }
  }

  boolean isDirty(String cache) {
    return dirty.contains(cache);
  }

  /** Returns the invalidations that wait or are in flight. */
  int size() {
    return size.get();
  }
}
