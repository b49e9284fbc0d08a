package dev.twoq.spring.internal.cluster.invalidation;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * The messages that have not been sent yet. When there are too many keys, those of a scope become
 * one clear, so the buffer is bounded and loses nothing.
 */
public final class Outbox {
  /** What the keys of one message have in common. */
  record Topic(CacheScope scope, MessageTrailer.Kind kind) {}

  record Batch(Topic topic, KeySet keys) {}

  private final int limit;
  private final ReentrantLock lock = new ReentrantLock();
  private final Condition added = lock.newCondition();
  private final Map<Topic, KeySet> waiting = new LinkedHashMap<>();

  /** It includes the batches in flight. */
  private final AtomicInteger size = new AtomicInteger();

  public Outbox(int limit) {
    this.limit = limit;
  }

  /** A message without keys counts as one. */
  private static int sizeOf(@Nullable KeySet keys) {
    return keys == null ? 0 : Math.max(1, keys.size());
  }

  public void add(CacheScope scope, MessageTrailer.Kind kind, KeySet more) {
    merge(new Topic(scope, kind), more, 0);
  }

  /** {@code counted} is how many of these keys {@link #size} already includes. */
  private void merge(Topic topic, KeySet more, int counted) {
    lock.lock();
    try {
      int before = sizeOf(waiting.get(topic)) + counted;
      KeySet keys = waiting.computeIfAbsent(topic, unused -> new KeySet());
      keys.addAll(more);
      if (size.get() - before + sizeOf(keys) > limit) {
        keys.widen();
      }
      size.addAndGet(sizeOf(keys) - before);
      added.signal();
    } finally {
      lock.unlock();
    }
  }

  /** Waits for batches, which must then be {@linkplain #settle settled}. */
  List<Batch> takeAll() throws InterruptedException {
    lock.lockInterruptibly();
    try {
      while (waiting.isEmpty()) {
        added.await();
      }
      List<Batch> all =
          waiting.entrySet().stream()
              .map(each -> new Batch(each.getKey(), each.getValue()))
              .toList();
      waiting.clear();
      return all;
    } finally {
      lock.unlock();
    }
  }

  /** Forgets batches if they were delivered, and puts them back if not. */
  void settle(List<Batch> batches, boolean delivered) {
    for (Batch batch : batches) {
      if (delivered) {
        size.addAndGet(-sizeOf(batch.keys));
      } else {
        merge(batch.topic, batch.keys, sizeOf(batch.keys));
      }
    }
  }

  public int size() {
    return size.get();
  }
}
