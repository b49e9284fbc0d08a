package dev.twoq.spring.internal.actuator;

import dev.twoq.spring.internal.findings.FindingCode;
import dev.twoq.spring.internal.registry.ClusterSupport;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.MeterBinder;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * Binds the meters of every cache, present and future. Boot's own binding sees only the present.
 */
public final class TwoQMeterBinder implements MeterBinder {
  private final CacheDirectory directory;

  private final Consumer<Runnable> onNewManager;

  /** Takes what has a task run whenever a manager is added. */
  public TwoQMeterBinder(CacheDirectory directory, Consumer<Runnable> onNewManager) {
    this.directory = directory;
    this.onNewManager = onNewManager;
  }

  @Override
  public void bindTo(MeterRegistry meters) {
    Set<Object> bound = ConcurrentHashMap.newKeySet();
    Runnable bindNewManagers =
        () -> {
          directory
              .managers()
              .forEach(
                  (name, registry) -> {
                    if (bound.add(registry)) {
                      registry.listen(new ManagerMeters(name, registry, meters)::follow);
                    }
                  });
          directory.cluster().filter(bound::add).ifPresent(cluster -> bindCluster(cluster, meters));
        };
    bindNewManagers.run();
    onNewManager.accept(bindNewManagers);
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
