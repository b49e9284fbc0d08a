package dev.twoq.cache.internal.expiry;

import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Watches the deadlines of a cache's nodes, one small step at a time. Not thread-safe.
 *
 * <p>Live nodes are on one wheel, and those kept only for failed loads on another. A hit that
 * postpones an idle deadline touches neither: whenever a node comes up, it is filed anew by the
 * deadline that it has then.
 */
public final class Deadlines {
  /** What a step did. */
  public enum Step {
    NOTHING,
    REFILED,
    RELEASED
  }

  private final Timing timing;
  private final Consumer<TimedNode> release;
  private final TimerWheel live = new TimerWheel();
  private final @Nullable TimerWheel stale;

  /** Takes what removes a node from the cache, and thereby {@linkplain #cancel from here}. */
  public Deadlines(Timing timing, Consumer<TimedNode> release) {
    this.timing = timing;
    this.release = release;
    stale = timing.keepsStale() ? new TimerWheel() : null;
  }

  /** Files a node under its present deadline. */
  public void schedule(TimedNode node) {
    cancel(node);
    if (node.hasDeadline()) {
      live.add(node, node.deadline());
    }
  }

  /** Takes in a node whatever its links are, since the wheel that they lead to has been dropped. */
  public void adopt(TimedNode node) {
    node.earlier = null;
    node.later = null;
    schedule(node);
  }

  public void cancel(TimedNode node) {
    (node.stale && stale != null ? stale : live).remove(node);
    node.stale = false;
  }

  /** Guesses whether a step has anything to do. Any thread may call this. */
  public boolean seemsDue(long now) {
    return live.hasNext(now) || (stale != null && stale.hasNext(now));
  }

  /** Deals with one node that has come up. If room is needed, a stale one goes before its time. */
  public Step step(long now, boolean needsRoom) {
    TimedNode node = stale == null ? null : needsRoom ? stale.earliest() : stale.next(now);
    node = node == null ? live.next(now) : node;
    if (node == null) {
      return Step.NOTHING;
    }
    long deadline = node.deadline();
    if (deadline > now) {
      schedule(node);
    } else if (stale != null && !needsRoom && timing.isKept(node, now)) {
      cancel(node);
      node.stale = true;
      stale.add(node, Timing.plus(deadline, timing.grace));
    } else {
      release.accept(node);
      return Step.RELEASED;
    }
    return Step.REFILED;
  }
}
