package dev.twoq.spring.internal.actuator;

import static java.util.Objects.requireNonNull;

import dev.twoq.cache.CacheSnapshot;
import dev.twoq.cache.CacheStats;
import dev.twoq.cache.QueueOccupancy;
import dev.twoq.cache.TwoQCache;
import dev.twoq.spring.internal.registry.ManagedCache;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.FunctionTimer;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.TimeGauge;
import io.micrometer.core.instrument.binder.BaseUnits;
import io.micrometer.core.instrument.binder.cache.CacheMeterBinder;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.ToDoubleFunction;

/** One cache's meters in one registry: Micrometer's standard ones and the policy's own. */
final class CacheMeters extends CacheMeterBinder<TwoQCache<Object, Object>> {
  final ManagedCache managed;

  private final TwoQCache<Object, Object> cache;
  private final MeterRegistry registry;
  private final ReentrantLock lock = new ReentrantLock();

  /** The two gauges of each queue. Guarded by the lock. */
  private final Map<String, List<Gauge>> queueGauges = new HashMap<>();

  private volatile Set<String> queues = Set.of();

  CacheMeters(ManagedCache managed, String name, Tags tags, MeterRegistry registry) {
    super(managed.core(), name, tags);
    this.managed = managed;
    cache = managed.core();
    this.registry = registry;
  }

  @Override
  protected Long size() {
    return cache.size();
  }

  @Override
  protected long hitCount() {
    return cache.stats().hits();
  }

  @Override
  protected Long missCount() {
    return cache.stats().misses();
  }

  @Override
  protected Long evictionCount() {
    return cache.stats().evictions();
  }

  @Override
  protected long putCount() {
    return cache.stats().puts();
  }

  @Override
  protected void bindImplementationSpecificMetrics(MeterRegistry unused) {
    Gauge.builder("twoq.enabled", managed, measured -> measured.isOn() ? 1 : 0)
        .description("1 while the cache is switched on")
        .tags(getTagsWithCacheName())
        .register(registry);
    gauge(
        "twoq.capacity",
        "The bound, in entries, weight or bytes",
        Tags.empty(),
        CacheSnapshot::capacity);
    gauge(
        "twoq.weight",
        "What the cache holds, in the unit of its bound",
        Tags.empty(),
        CacheSnapshot::weight);
    counter(
        "twoq.promotions",
        "Moves of an entry to a better-protected queue",
        snapshot -> snapshot.stats().promotions());
    counter(
        "twoq.ghost.hits",
        "Insertions of a key that the policy still remembered",
        snapshot -> snapshot.stats().ghostHits());
    counter(
        "twoq.expirations",
        "Entries whose time ran out",
        snapshot -> snapshot.stats().expirations());
    counter(
        "twoq.load.failures",
        "Calls of a loader that failed",
        snapshot -> snapshot.stats().loadFailures());
    counter(
        "twoq.load.timeouts",
        "Calls of a loader that outlasted the load timeout",
        snapshot -> snapshot.stats().loadTimeouts());
    counter(
        "twoq.stale.served",
        "Look-ups that got an old value because a load failed or timed out",
        snapshot -> snapshot.stats().staleServed());
    FunctionTimer.builder(
            "twoq.loads",
            cache,
            loads -> loads.stats().loadSuccesses() + loads.stats().loadFailures(),
            loads -> (double) loads.stats().loadTime().toNanos(),
            TimeUnit.NANOSECONDS)
        .description("Calls of a loader")
        .tags(getTagsWithCacheName())
        .register(registry);
    loadTime("twoq.load.mean", "The mean time of a load", LoadTimes::mean);
    loadTime("twoq.load.saved", "The hits times the mean time of a load", LoadTimes::saved);
    Optional.ofNullable(managed.staleness())
        .ifPresent(staleness -> VerificationView.bind(staleness, getTagsWithCacheName(), registry));
    bindMemory();
    followPolicy();
  }

  private void loadTime(String name, String description, ToDoubleFunction<CacheStats> seconds) {
    TimeGauge.builder(
            name, cache, TimeUnit.SECONDS, measured -> seconds.applyAsDouble(measured.stats()))
        .description(description)
        .tags(getTagsWithCacheName())
        .register(registry);
  }

  /** The kind of a cache's bound never changes. */
  private void bindMemory() {
    CacheSnapshot now = cache.snapshot();
    if (now.bytes().isPresent()) {
      Gauge.builder(
              "twoq.memory", cache, measured -> (double) measured.snapshot().bytes().orElseThrow())
          .description("The heap that the cache takes")
          .baseUnit(BaseUnits.BYTES)
          .tags(getTagsWithCacheName())
          .register(registry);
    }
    if (now.share().isPresent()) {
      gauge(
          "twoq.memory.share",
          "The cache's part of the memory budget, from 0 to 1",
          Tags.empty(),
          snapshot -> snapshot.share().orElseThrow());
    }
  }

  /** Gives the present policy's queues their gauges, and removes those of an earlier one. */
  void followPolicy() {
    lock.lock();
    try {
      queues = cache.snapshot().queues().keySet();
      for (String gone :
          queueGauges.keySet().stream().filter(queue -> !queues.contains(queue)).toList()) {
        requireNonNull(queueGauges.remove(gone)).forEach(registry::remove);
      }
      queues.forEach(
          name ->
              queueGauges.computeIfAbsent(
                  name,
                  queue ->
                      List.of(
                          queueGauge(
                              "twoq.queue.size",
                              "What the queue holds",
                              queue,
                              QueueOccupancy::size),
                          queueGauge(
                              "twoq.queue.target",
                              "The queue's share of a full cache",
                              queue,
                              QueueOccupancy::target))));
    } finally {
      lock.unlock();
    }
  }

  private Gauge queueGauge(
      String name, String description, String queue, ToDoubleFunction<QueueOccupancy> value) {
    return gauge(
        name,
        description,
        Tags.of("queue", queue),
        snapshot -> {
          // A change made on the native cache is announced to nobody, so it is noticed here.
          if (!snapshot.queues().keySet().equals(queues) && !lock.isLocked()) {
            followPolicy();
          }
          return value.applyAsDouble(
              snapshot.queues().getOrDefault(queue, new QueueOccupancy(0, 0)));
        });
  }

  private Gauge gauge(
      String name, String description, Tags tags, ToDoubleFunction<CacheSnapshot> value) {
    return Gauge.builder(name, cache, measured -> value.applyAsDouble(measured.snapshot()))
        .description(description)
        .tags(getTagsWithCacheName())
        .tags(tags)
        .register(registry);
  }

  private void counter(String name, String description, ToDoubleFunction<CacheSnapshot> value) {
    FunctionCounter.builder(name, cache, measured -> value.applyAsDouble(measured.snapshot()))
        .description(description)
        .tags(getTagsWithCacheName())
        .register(registry);
  }
}
