package dev.twoq.spring.internal.actuator;

import dev.twoq.cache.CacheSnapshot;
import dev.twoq.cache.CacheStats;
import dev.twoq.cache.internal.seam.EntryState;
import dev.twoq.spring.internal.findings.Finding;
import dev.twoq.spring.internal.properties.Formats;
import dev.twoq.spring.internal.registry.ClusterSupport;
import dev.twoq.spring.internal.registry.ManagedCache;
import dev.twoq.spring.internal.tables.TrackedCache;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/**
 * The JSON that the endpoint and health show, whose field names are a contract. Plain maps leave
 * out a field that does not apply, and serialise alike under Jackson 2 and 3.
 */
final class Views {
  private Views() {}

  static Map<String, Object> health(ManagedCache cache) {
    return occupancy(cache.core().snapshot(), cache.isOn());
  }

  private static Map<String, Object> occupancy(CacheSnapshot cache, boolean enabled) {
    Map<String, Object> view = new LinkedHashMap<>();
    view.put("policy", cache.policy().id());
    view.put("capacity", cache.capacity());
    view.put("size", cache.size());
    if (cache.weighted()) {
      view.put("weight", cache.weight());
    }
    cache.bytes().ifPresent(bytes -> view.put("bytes", bytes));
    cache.share().ifPresent(share -> view.put("share", share));
    Map<String, Object> queues = new LinkedHashMap<>();
    cache
        .queues()
        .forEach(
            (name, queue) ->
                queues.put(
                    name, new TreeMap<>(Map.of("size", queue.size(), "target", queue.target()))));
    view.put("queues", queues);
    view.put("enabled", enabled);
    return view;
  }

  static Map<String, Object> cache(ManagedCache managed) {
    CacheSnapshot cache = managed.core().snapshot();
    Map<String, Object> view = occupancy(cache, managed.isOn());
    cache.recentRatio().ifPresent(ratio -> view.put("recentRatio", ratio));
    cache.ghostRatio().ifPresent(ratio -> view.put("ghostRatio", ratio));
    view.put("stats", stats(cache.stats()));
    Map<String, Object> settings = new LinkedHashMap<>(managed.settings().values());
    settings.replaceAll(
        (name, value) ->
            value instanceof Number || value instanceof Boolean ? value : Formats.text(value));
    view.put("settings", settings);
    Optional.ofNullable(managed.staleness())
        .ifPresent(staleness -> view.put("verify", VerificationView.of(staleness, managed)));
    if (managed.store().tracker instanceof TrackedCache tracked) {
      view.put("tracking", tracking(tracked));
    }
    return view;
  }

  private static Map<String, Object> tracking(TrackedCache cache) {
    Map<String, Object> view = new LinkedHashMap<>();
    view.put("tables", cache.tables().stream().map(Views::table).toList());
    view.put("unseenLoads", cache.unseenLoads());
    view.put("bypasses", cache.bypasses());
    return view;
  }

  private static Map<String, Object> table(TrackedCache.Table table) {
    Map<String, Object> view = new LinkedHashMap<>();
    view.put("name", table.name());
    view.put("entries", table.entries());
    view.put("evictions", table.evictions());
    return view;
  }

  private static Map<String, Object> stats(CacheStats stats) {
    Map<String, Object> view = new LinkedHashMap<>();
    view.put("hits", stats.hits());
    view.put("misses", stats.misses());
    view.put("hitRatio", stats.hitRatio());
    view.put("puts", stats.puts());
    view.put("evictions", stats.evictions());
    view.put("expirations", stats.expirations());
    view.put("promotions", stats.promotions());
    view.put("ghostHits", stats.ghostHits());
    view.put("loadSuccesses", stats.loadSuccesses());
    view.put("loadFailures", stats.loadFailures());
    view.put("loadTimeouts", stats.loadTimeouts());
    view.put("staleServed", stats.staleServed());
    view.put("meanLoadSeconds", LoadTimes.mean(stats));
    view.put("savedLoadSeconds", LoadTimes.saved(stats));
    return view;
  }

  static Map<String, Object> entry(EntryState entry) {
    Map<String, Object> view = new LinkedHashMap<>(Map.of("present", true));
    if (entry.ageNanos() >= 0) {
      view.put("ageSeconds", seconds(entry.ageNanos()));
    }
    if (entry.nanosLeft() >= 0) {
      view.put("timeLeftSeconds", seconds(entry.nanosLeft()));
    }
    view.put("queue", entry.queue());
    if (entry.tags() > 0) {
      view.put("tags", entry.tags());
    }
    return view;
  }

  /** Rounds to the millisecond. */
  private static double seconds(long nanos) {
    return Math.rint((double) nanos / 1e6) / 1e3;
  }

  static Map<String, Object> cluster(ClusterSupport cluster) {
    Map<String, Object> view = new LinkedHashMap<>();
    view.put("mode", cluster.mode());
    view.put("transport", cluster.transport());
    view.put("link", cluster.isConnected() ? "connected" : "disconnected");
    view.put("pending", cluster.pending());
    Optional.ofNullable(cluster.problem()).ifPresent(problem -> view.put("problem", problem));
    return view;
  }

  static Map<String, Object> finding(Finding finding) {
    Map<String, Object> view = new LinkedHashMap<>();
    view.put("code", finding.code().id());
    view.put("cache", finding.cache());
    view.put("method", finding.method());
    view.put("message", finding.message());
    return view;
  }
}
