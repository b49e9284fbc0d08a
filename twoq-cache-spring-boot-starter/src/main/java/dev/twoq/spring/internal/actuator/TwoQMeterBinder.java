package dev.twoq.spring.internal.actuator;

import static java.util.Objects.requireNonNull;

import dev.twoq.spring.internal.findings.FindingCode;
import dev.twoq.spring.internal.registry.ClusterSupport;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.binder.MeterBinder;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;

/**
 * Binds the meters of every cache, present and future. Boot's own binding sees only the present.
 */
public final class TwoQMeterBinder implements MeterBinder {
  private final CacheDirectory directory;

  public TwoQMeterBinder(CacheDirectory directory) {
    this.directory = directory;
  }

  @Override
  public void bindTo(MeterRegistry meters) {
    directory.managers.forEach(
        (beanName, registry) -> {
          // As Boot does, so that all providers' meters have the same tags.
          String manager = beanName.replaceFirst("(?i)(?<=.)cacheManager$", "");
          Map<String, CacheMeters> bound = new ConcurrentHashMap<>();
          registry.listen(
              name -> {
                CacheMeters fresh =
                    new CacheMeters(
                        requireNonNull(registry.find(name)),
                        name,
                        Tags.of("cache.manager", manager, "name", name),
                        meters);
                CacheMeters existing = bound.putIfAbsent(name, fresh);
                if (existing == null) {
                  fresh.bindTo(meters);
                } else {
                  existing.followPolicy();
                }
              });
        });
    for (FindingCode code : FindingCode.values()) {
      Gauge.builder(
              "twoq.findings",
              directory,
              all ->
                  (double)
                      all.findings().stream().filter(finding -> finding.code() == code).count())
          .description("Caching bugs that have been found in the application")
          .tag("code", code.id())
          .register(meters);
    }
    directory.cluster().ifPresent(cluster -> bindCluster(cluster, meters));
  }

  private static void bindCluster(ClusterSupport cluster, MeterRegistry meters) {
    Gauge.builder("twoq.cluster.connected", cluster, link -> link.isConnected() ? 1 : 0)
        .description("1 while the link to the other instances works")
        .register(meters);
    Gauge.builder("twoq.cluster.pending", cluster, ClusterSupport::pending)
        .description("Invalidations that wait to be sent")
        .register(meters);
    for (ClusterSupport.Event event : ClusterSupport.Event.values()) {
      Function<String, FunctionCounter.Builder<ClusterSupport>> counter =
          name ->
              FunctionCounter.builder(
                  "twoq.cluster." + name, cluster, link -> (double) link.count(event));
      FunctionCounter.Builder<ClusterSupport> builder =
          switch (event) {
            case SENT -> counter.apply("messages").tag("result", "sent");
            case RECEIVED -> counter.apply("messages").tag("result", "received");
            case MALFORMED -> counter.apply("messages").tag("result", "malformed");
            case SHARED_HIT -> counter.apply("gets").tag("result", "hit");
            case SHARED_MISS -> counter.apply("gets").tag("result", "miss");
            case RESYNC -> counter.apply("resyncs");
            case ERROR -> counter.apply("errors");
          };
      builder.register(meters);
    }
  }
}
