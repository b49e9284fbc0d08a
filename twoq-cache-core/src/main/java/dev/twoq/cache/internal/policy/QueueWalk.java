package dev.twoq.cache.internal.policy;

import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A walk through a policy's queues, each from its oldest entry, that may pause while they change.
 * It then may miss or repeat entries, but it ends, and gives only entries that are resident.
 */
public final class QueueWalk {
  private final Policy policy;
  private final Iterator<EntryQueue> queues;
  private @Nullable EntryQueue queue;
  private @Nullable Entry next;
  private long stepsLeft;

  QueueWalk(Policy policy, List<EntryQueue> queues) {
    this.policy = policy;
    this.queues = queues.iterator();
    stepsLeft = policy.count();
  }

  /** Returns the next entry, which the caller may remove, or null at the end. */
  public @Nullable Entry next() {
    // A policy that has handed its entries over is empty, and its queues' ids may be another's.
    while (stepsLeft > 0 && policy.count() > 0) {
      Entry entry = next;
      if (entry != null && queue != null && queue.holds(entry) && policy.queueOf(entry) == queue) {
        next = queue.after(entry);
        stepsLeft--;
        return entry;
      }
      if (!queues.hasNext()) {
        break;
      }
      queue = queues.next();
      next = queue.isEmpty() ? null : queue.oldest();
    }
    return null;
  }
}
