package dev.twoq.cache.internal.store;

import dev.twoq.cache.internal.traffic.TrafficObserver;
import java.util.function.LongSupplier;

/** A cache's tie to the budget that sets its {@link Allowance}. */
public interface BudgetAccount {
  /** Returns the bytes that the budget has for all its caches. */
  long total();

  /** Returns what must hear of this cache's traffic. */
  TrafficObserver observer();

  /** Tells whether the allowance could be raised now. It reads nothing that each write changes. */
  boolean couldLend(Allowance allowance, long weight);

  /**
   * Hears of an entry that is about to be written, and may raise the allowance by the room that has
   * been reserved in it. The caller holds no lock.
   *
   * @param removals takes what other caches evict for it
   */
  void beforeWrite(Allowance allowance, long weight, Removals removals);

  /**
   * Hears that the cache does not use so many bytes, which are much of its room. The caller may
   * hold its lock.
   */
  void hasRoomToSpare(long bytes);

  /** Hears that the cache's entries can expire from now on. The caller holds no lock. */
  void clockStarted(LongSupplier ticker);
}
