package dev.twoq.spring.internal.cluster.invalidation;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.LongSupplier;

/**
 * The changes of the last two minutes in which Redis worked, as far as there is room. A master that
 * is replaced may have taken some of them with it, so they are then made again, as deletions.
 */
public final class RecentChanges {
  private static final long KEPT_FOR = TimeUnit.MINUTES.toNanos(2);

  /** Longer than the link takes between two surveys of a Redis that works. */
  private static final long LONGEST_STEP = TimeUnit.SECONDS.toNanos(15);

  private record Change(Runnable again, long at) {}

  private final int limit;
  private final Deque<Change> changes = new ArrayDeque<>();

  private final AtomicInteger repetitions = new AtomicInteger();

  private final LongSupplier clock;
  private long lastSurvey;
  private boolean request = true;

  /** The time up to the last survey, without that of outages, in which a change is only pending. */
  private long worked;

  RecentChanges(int limit, LongSupplier clock) {
    this.limit = limit;
    this.clock = clock;
    lastSurvey = clock.getAsLong();
  }

  /** Hears that no failover can lose a change. */
  public synchronized void keepNone() {
    request = false;
    changes.clear();
  }

  public synchronized void add(Runnable again) {
    if (!request) {
      return;
    }
    changes.add(new Change(again, workedBy(clock.getAsLong())));
    if (changes.size() > limit) {
      changes.remove();
    }
  }

  /** Hears of a survey in which all masters answered. */
  public synchronized void forgetOld() {
    long now = clock.getAsLong();
    worked = workedBy(now);
    lastSurvey = now;
    while (!changes.isEmpty() && worked - changes.element().at > KEPT_FOR) {
      changes.remove();
    }
  }

  private long workedBy(long now) {
    return worked + Math.min(now - lastSurvey, LONGEST_STEP);
  }

  /** A change that was under way while this moved may have been added too late to be repeated. */
  public int repetitions() {
    return repetitions.get();
  }

  public void replay() {
    List<Change> all;
    synchronized (this) {
      repetitions.incrementAndGet();
      all = List.copyOf(changes);
    }
    all.forEach(change -> change.again.run());
  }
}
