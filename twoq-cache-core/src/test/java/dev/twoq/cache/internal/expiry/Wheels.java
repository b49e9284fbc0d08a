package dev.twoq.cache.internal.expiry;

/** Looks at a node's place on the timer wheels. */
public final class Wheels {
  private Wheels() {}

  public static boolean holds(TimedNode node) {
    return node.later != null;
  }

  public static boolean shouldHold(TimedNode node) {
    return node.deadline() < Timing.NEVER / 2 || !node.isEndless();
  }
}
