package dev.twoq.cache.internal.policy;

import dev.twoq.cache.QueueOccupancy;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.OptionalDouble;

/** Collects a policy's account of itself. */
public final class Occupancy {
  private final Map<String, QueueOccupancy> queues = new LinkedHashMap<>();
  private OptionalDouble recentRatio = OptionalDouble.empty();
  private OptionalDouble ghostRatio = OptionalDouble.empty();

  void queue(String name, long size, long target) {
    queues.put(name, new QueueOccupancy(size, target));
  }

  void ratios(double recent, double ghost) {
    recentRatio = OptionalDouble.of(recent);
    ghostRatio = OptionalDouble.of(ghost);
  }

  public Map<String, QueueOccupancy> queues() {
    return Collections.unmodifiableMap(queues);
  }

  public OptionalDouble recentRatio() {
    return recentRatio;
  }

  public OptionalDouble ghostRatio() {
    return ghostRatio;
  }
}
