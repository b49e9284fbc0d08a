package dev.twoq.spring.internal.cluster;

import static java.util.Objects.requireNonNull;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * The messages that have not reached Redis yet. When there are too many keys, those of a scope
 * become one clear, so the buffer is bounded and loses nothing.
 */
final class Outbox {
  /** What the keys of one message have in common. */
  record Topic(Scope scope, Postscript.Kind kind) {}

  record Batch(Topic topic, Keys keys) {}

  private final int limit;
  private final ReentrantLock lock = new ReentrantLock();
  private final Condition added = lock.newCondition();
  private final Map<Topic, Keys> waiting = new LinkedHashMap<>();

  /** It includes the batch in flight. */
  private final AtomicInteger size = new AtomicInteger();

  Outbox(int limit) {
    this.limit = limit;
  }

  /** A message without keys counts as one. */
  private static int sizeOf(@Nullable Keys keys) {
    return keys == null ? 0 : Math.max(1, keys.size());
  }

  void add(Scope scope, Postscript.Kind kind, Keys more) {
    merge(new Topic(scope, kind), more, 0);
  }

  /** Takes how much of the keys the size includes already. */
  private void merge(Topic topic, Keys more, int counted) {
    lock.lock();
    try {
      int before = sizeOf(waiting.get(topic)) + counted;
      Keys keys = waiting.computeIfAbsent(topic, unused -> new Keys());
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

  /** Waits for a batch, which must then be {@linkplain #settle settled}. */
  Batch take() throws InterruptedException {
    lock.lockInterruptibly();
    try {
      while (waiting.isEmpty()) {
        added.await();
      }
      Topic topic = waiting.keySet().iterator().next();
      return new Batch(topic, requireNonNull(waiting.remove(topic)));
    } finally {
      lock.unlock();
    }
  }

  /** Forgets a batch if it was delivered, and puts it back if not. */
  void settle(Batch batch, boolean delivered) {
    if (delivered) {
      size.addAndGet(-sizeOf(batch.keys));
    } else {
      merge(batch.topic, batch.keys, sizeOf(batch.keys));
    }
  }

  int size() {
    return size.get();
  }
}
