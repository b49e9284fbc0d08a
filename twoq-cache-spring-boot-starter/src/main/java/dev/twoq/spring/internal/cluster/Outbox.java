package dev.twoq.spring.internal.cluster;

import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * The invalidations that have not reached Redis yet. When there are too many, those of a cache
 * become one clear, so the buffer is bounded and loses nothing.
 */
final class Outbox {
  /** What is owed for one cache. */
  static final class Batch {
    final List<byte[]> keys = new ArrayList<>();
    final List<byte[]> sharedKeys = new ArrayList<>();
    boolean clearsOthers;

    /** The second level that has entries to delete, if any. */
    @Nullable SharedLevel shared;

    boolean clearsShared;

    private int size() {
      return keys.size() + sharedKeys.size() + (clearsOthers || clearsShared ? 1 : 0);
    }
  }

  private final int limit;
  private final ReentrantLock lock = new ReentrantLock();
  private final Condition changed = lock.newCondition();
  private Map<String, Batch> waiting = new LinkedHashMap<>();
  private Map<String, Batch> inFlight = Map.of();
  private int waitingSize;
  private int inFlightSize;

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
    Batch one = new Batch();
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
      merge(cache, one);
      changed.signal();
    } finally {
      lock.unlock();
    }
  }

  private void merge(String cache, Batch more) {
    Batch batch = waiting.computeIfAbsent(cache, name -> new Batch());
    boolean overflows = waitingSize + more.size() > limit;
    waitingSize -= batch.size();
    if (more.shared != null) {
      batch.shared = more.shared;
      dirty.add(cache);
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
    waitingSize += batch.size();
  }

  /** Waits until there is something to send, {@link #wake} is called or the time is up. */
  @SuppressWarnings("WaitNotInLoop") // The caller loops.
  void await(Duration timeout) throws InterruptedException {
    lock.lock();
    try {
      if (waiting.isEmpty()) {
        var unused = changed.awaitNanos(timeout.toNanos());
      }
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

  /** Hands all that waits to the one sender, who must then call {@link #settle}. */
  Map<String, Batch> take() {
    lock.lock();
    try {
      inFlight = waiting;
      inFlightSize = waitingSize;
      waiting = new LinkedHashMap<>();
      waitingSize = 0;
      return inFlight;
    } finally {
      lock.unlock();
    }
  }

  /** Forgets what was taken if it was delivered, and puts it back if not. */
  void settle(boolean delivered) {
    lock.lock();
    try {
      if (!delivered) {
        inFlight.forEach(this::merge);
      }
      inFlight = Map.of();
      inFlightSize = 0;
      dirty.removeIf(cache -> waiting.get(cache) == null || waiting.get(cache).shared == null);
    } finally {
      lock.unlock();
    }
  }

  boolean isDirty(String cache) {
    return dirty.contains(cache);
  }

  int size() {
    lock.lock();
    try {
      return waitingSize + inFlightSize;
    } finally {
      lock.unlock();
    }
  }
}
