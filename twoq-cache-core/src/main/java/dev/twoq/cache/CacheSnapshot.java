package dev.twoq.cache;

import java.util.Map;
import java.util.OptionalDouble;
import java.util.OptionalLong;

/**
 * A cache's settings and occupancy at one moment. It holds no key or value. Only this library
 * implements this interface, and later releases may add methods to it.
 */
public interface CacheSnapshot {
  /** Returns the policy in force. */
  EvictionPolicy policy();

  /**
   * Returns the bound: a number of entries, a weight, or the {@link #bytes} that it may take now.
   */
  long capacity();

  /** Returns the number of entries. */
  long size();

  /**
   * Tells whether capacity and queues are measured by a weigher or in bytes, and not in entries.
   */
  boolean weighted();

  /** Returns the total weight, which without a weigher equals the size. */
  long weight();

  /**
   * Returns the heap that it takes, if it is bounded by memory. That is its {@link #weight} with
   * its table, its ghosts and the policy's records.
   */
  OptionalLong bytes();

  /** Returns its capacity as a part of the {@link MemoryBudget} that it shares, from 0 to 1. */
  OptionalDouble share();

  /** Returns the share of the cache that is now meant for keys seen once, if the policy has one. */
  OptionalDouble recentRatio();

  /**
   * Returns how many evicted keys are remembered, as a multiple of the capacity, if the policy has
   * that setting.
   */
  OptionalDouble ghostRatio();

  /** Returns the policy's queues by name, starting with the one that new entries join. */
  Map<String, QueueOccupancy> queues();

  /** Returns the counters. */
  CacheStats stats();
}
