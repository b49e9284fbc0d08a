package dev.twoq.jcache.internal.management;

import java.util.List;
import java.util.concurrent.atomic.LongAdder;
import javax.cache.management.CacheStatisticsMXBean;

/**
 * JCache's counters. They are apart from the core's, because they can be switched off and reset,
 * and count more operations as hits. While they are off, no clock is read.
 */
public final class Statistics implements CacheStatisticsMXBean {
  private static final long NOT_TIMED = Long.MIN_VALUE;

  private final LongAdder hits = new LongAdder();
  private final LongAdder misses = new LongAdder();
  private final LongAdder puts = new LongAdder();
  private final LongAdder removals = new LongAdder();
  private final LongAdder evictions = new LongAdder();
  private final LongAdder getNanos = new LongAdder();
  private final LongAdder putNanos = new LongAdder();
  private final LongAdder removeNanos = new LongAdder();
  private volatile boolean enabled;

  public void setEnabled(boolean enabled) {
    this.enabled = enabled;
  }

  public void countGet(boolean hit) {
    count(hit ? hits : misses);
  }

  public void countPut() {
    count(puts);
  }

  public void countRemoval() {
    count(removals);
  }

  public void countEviction() {
    count(evictions);
  }

  private void count(LongAdder counter) {
    if (enabled) {
      counter.increment();
    }
  }

  /** Returns the start of an operation, to be given to one of the methods that add its time. */
  public long start() {
    return enabled ? System.nanoTime() : NOT_TIMED;
  }

  public void addGetTime(long start) {
    addTime(getNanos, start);
  }

  public void addPutTime(long start) {
    addTime(putNanos, start);
  }

  public void addRemoveTime(long start) {
    addTime(removeNanos, start);
  }

  private static void addTime(LongAdder total, long start) {
    if (start != NOT_TIMED) {
      total.add(System.nanoTime() - start);
    }
  }

  @Override
  public void clear() {
    List.of(hits, misses, puts, removals, evictions, getNanos, putNanos, removeNanos)
        .forEach(LongAdder::reset);
  }

  @Override
  public long getCacheHits() {
    return hits.sum();
  }

  @Override
  public float getCacheHitPercentage() {
    return ratio(100.0 * getCacheHits(), getCacheGets());
  }

  @Override
  public long getCacheMisses() {
    return misses.sum();
  }

  @Override
  public float getCacheMissPercentage() {
    return ratio(100.0 * getCacheMisses(), getCacheGets());
  }

  @Override
  public long getCacheGets() {
    return getCacheHits() + getCacheMisses();
  }

  @Override
  public long getCachePuts() {
    return puts.sum();
  }

  @Override
  public long getCacheRemovals() {
    return removals.sum();
  }

  @Override
  public long getCacheEvictions() {
    return evictions.sum();
  }

  @Override
  public float getAverageGetTime() {
    return averageMicros(getNanos, getCacheGets());
  }

  @Override
  public float getAveragePutTime() {
    return averageMicros(putNanos, getCachePuts());
  }

  @Override
  public float getAverageRemoveTime() {
    return averageMicros(removeNanos, getCacheRemovals());
  }

  private static float averageMicros(LongAdder nanos, long count) {
    return ratio(nanos.sum() / 1000.0, count);
  }

  private static float ratio(double total, long count) {
    return count == 0 ? 0 : (float) (total / count);
  }
}
