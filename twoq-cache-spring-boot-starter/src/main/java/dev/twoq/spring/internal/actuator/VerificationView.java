package dev.twoq.spring.internal.actuator;

import dev.twoq.spring.internal.properties.Formats;
import dev.twoq.spring.internal.registry.ManagedCache;
import dev.twoq.spring.internal.verify.Staleness;
import dev.twoq.spring.internal.verify.TtlEstimate;
import dev.twoq.spring.internal.verify.Verdict;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tag;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** What {@code verify} has measured, for the endpoint and the meters. */
final class VerificationView {
  private VerificationView() {}

  static Map<String, Object> of(Staleness staleness, ManagedCache cache) {
    Map<String, Object> view = share(new LinkedHashMap<>(), staleness.overall());
    Map<String, Object> results = new LinkedHashMap<>();
    Stream.of(Verdict.values())
        .forEach(verdict -> results.put(verdict.id(), staleness.count(verdict)));
    view.put("results", results);
    view.put(
        "byAge",
        IntStream.range(0, Staleness.AGES.size())
            .filter(band -> staleness.inBand(band).verified() > 0)
            .mapToObj(
                band ->
                    share(
                        new LinkedHashMap<>(Map.of("upTo", Formats.text(Staleness.AGES.get(band)))),
                        staleness.inBand(band)))
            .toList());
    view.put(
        "ttls",
        TtlEstimate.of(
                staleness, (Duration) cache.settings().values().get("ttl"), cache.core().stats())
            .stream()
            .map(
                estimate ->
                    new TreeMap<>(
                        Map.of(
                            "ttl",
                            Formats.text(estimate.ttl()),
                            "hitRatio",
                            estimate.hitRatio(),
                            "staleRatio",
                            estimate.staleRatio())))
            .toList());
    return view;
  }

  private static Map<String, Object> share(Map<String, Object> view, Staleness.Share share) {
    view.put("verified", (long) share.verified());
    view.put("stale", (long) share.stale());
    view.put("staleRatio", share.ratio());
    view.put("error", share.error());
    return view;
  }

  static void bind(Staleness staleness, Iterable<Tag> tags, MeterRegistry meters) {
    for (Verdict verdict : Verdict.values()) {
      FunctionCounter.builder(
              "twoq.verify.hits", staleness, measured -> (double) measured.count(verdict))
          .description("Hits that were compared with a fresh run of their method")
          .tags(tags)
          .tag("result", verdict.id())
          .register(meters);
    }
    Gauge.builder("twoq.verify.stale.ratio", staleness, measured -> measured.overall().ratio())
        .description("The share of verified hits that were stale")
        .tags(tags)
        .register(meters);
    for (int i = 0; i < Staleness.AGES.size(); i++) {
      int band = i;
      Gauge.builder(
              "twoq.verify.stale.by.age",
              staleness,
              measured ->
                  measured.inBand(band).verified() == 0
                      ? Double.NaN
                      : measured.inBand(band).ratio())
          .description("The same for entries up to an age, and older than the age before")
          .tags(tags)
          .tag("age", Formats.text(Staleness.AGES.get(band)))
          .register(meters);
    }
  }
}
