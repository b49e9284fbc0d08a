package dev.twoq.spring.internal.cluster;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * The changes of the last two minutes, as far as there is room. A master that is replaced may have
 * taken some of them with it, so they are then made again, as deletions.
 */
final class RecentChanges {
  private static final long KEPT_FOR = TimeUnit.MINUTES.toNanos(2);

  private record Change(Runnable again, long at) {}

  private final int limit;
  private final Deque<Change> changes = new ArrayDeque<>();

  private final AtomicInteger repetitions = new AtomicInteger();

  RecentChanges(int limit) {
    this.limit = limit;
  }

  synchronized void add(Runnable again) {
    changes.add(new Change(again, System.nanoTime()));
    if (changes.size() > limit) {
      changes.remove();
    }
  }

  /** Call it only while all masters answer, or a long outage would outlast its own losses. */
  synchronized void forgetOld() {
    while (!changes.isEmpty() && System.nanoTime() - changes.element().at > KEPT_FOR) {
      changes.remove();
    }
  }

  /** A change that was under way while this moved may have been added too late to be repeated. */
  int repetitions() {
    return repetitions.get();
  }

  void makeAgain() {
    List<Change> all;
    synchronized (this) {
      repetitions.incrementAndGet();
      all = List.copyOf(changes);
    }
    all.forEach(change -> change.again.run());
  }
}
