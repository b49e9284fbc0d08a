package com.example.surface;

import static org.awaitility.Awaitility.await;

import com.example.Jars;
import dev.twoq.cache.EvictionPolicy;
import dev.twoq.cache.TwoQCache;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tag;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Random;
import java.util.Set;
import java.util.function.IntUnaryOperator;
import org.awaitility.core.ConditionTimeoutException;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.cache.CacheManager;
import org.springframework.context.ConfigurableApplicationContext;

/** Finds the routes, JSON fields and meters, in states that bring out the optional ones too. */
final class ActuatorProbe {
  private final ConfigurableApplicationContext application;
  private final Routes routes;
  private final Set<String> facts;

  private ActuatorProbe(ConfigurableApplicationContext application, Set<String> facts) {
    this.application = application;
    this.routes = new Routes(application);
    this.facts = facts;
  }

  static void addTo(Set<String> facts) {
    try (var application =
        start(
            "--management.endpoint.twoq.access=unrestricted",
            "--twoq.cluster.mode=two-level",
            "--twoq.cluster.timeout=30s",
            "--twoq.caches.plain.size=100",
            "--twoq.caches.weighted.max-weight=1000")) {
      ActuatorProbe probe = new ActuatorProbe(application, facts);
      probe.awaitRedis();
      probe.reads();
      probe.meters();
      probe.writes();
    }
    try (var application =
        start(
            "--management.health.twoq.enabled=false",
            "--twoq.defaults.size=200",
            "--twoq.caches.plain.advisor=false",
            "--twoq.caches.cramped.advisor=true",
            "--twoq.caches.scanned.advisor=true",
            "--twoq.caches.scanned.policy=lru")) {
      ActuatorProbe probe = new ActuatorProbe(application, facts);
      probe.advice();
      probe.switches();
    }
    if (Jars.compiledAgainstAtLeast("0.2.0")) {
      try (var application =
          start(
              "--management.endpoint.twoq.access=unrestricted",
              "--twoq.max-memory=64MB",
              "--twoq.caches.plain.size=100",
              "--twoq.caches.budgeted.sync=true")) {
        new ActuatorProbe(application, facts).budgetsKeysAndTags();
      }
    }
    if (Jars.compiledAgainstAtLeast("0.3.0")) {
      try (var application =
          start(
              "--management.endpoint.twoq.access=unrestricted",
              "--twoq.cluster.mode=invalidate",
              "--twoq.cluster.timeout=30s",
              "--twoq.max-memory=64MB",
              "--twoq.caches.plain.size=100")) {
        ActuatorProbe probe = new ActuatorProbe(application, facts);
        probe.awaitRedis();
        probe.incidents();
      }
    }
  }

  private static ConfigurableApplicationContext start(String... arguments) {
    return new SpringApplicationBuilder(Beans.class, Application.class).run(arguments);
  }

  private void awaitRedis() {
    try {
      await()
          .atMost(Duration.ofSeconds(30))
          .until(() -> !routes.send("GET", "twoq", "").body().contains("\"disconnected\""));
    } catch (ConditionTimeoutException e) {
      throw new IllegalStateException("The application did not connect to its Redis", e);
    }
  }

  private void reads() {
    List.of("twoq", "twoq/plain", "twoq/weighted", "twoq/ui/dashboard", "health/twoq")
        .forEach(path -> facts.addAll(routes.get(path)));
    List.of("twoq/absent", "twoq/absent/advice")
        .forEach(path -> facts.add(routes.get(path).get(0)));
  }

  private void writes() {
    facts.addAll(post("{\"size\":50}"));
    facts.add(post("{\"recentRatio\":0.3}").get(0));
    facts.add(post("{\"ghostRatio\":0.3}").get(0));
    List.of("{}", "{\"size\":0}", "{\"misspelt\":1}").forEach(body -> facts.addAll(post(body)));
    for (EvictionPolicy policy : EvictionPolicy.values()) {
      // The other fields are the same under every policy.
      post("{\"policy\":\"" + policy.id() + "\"}").stream()
          .filter(fact -> fact.matches("route .*|.* -> (queues\\.|recentRatio|ghostRatio).*"))
          .forEach(facts::add);
    }
    facts.addAll(routes.describe("DELETE", "twoq/plain", ""));
    facts.add(routes.describe("DELETE", "twoq/absent", "").get(0));
    facts.add(routes.describe("POST", "twoq/absent", "{\"size\":50}").get(0));
  }

  private void budgetsKeysAndTags() {
    lookUp("budgeted", i -> i % 100);
    List.of("twoq", "twoq/budgeted", "health/twoq").forEach(path -> facts.addAll(routes.get(path)));
    meters();
    List.of("twoq/plain?key=7", "twoq/plain?misspelt=7", "twoq?tag=user:7", "twoq")
        .forEach(path -> facts.addAll(routes.describe("DELETE", path, "")));
    facts.addAll(post("{\"enabled\":false}"));
  }

  private void incidents() {
    facts.addAll(post("{\"ttl\":\"1h\",\"ghostRatio\":\"default\",\"scope\":\"cluster\"}"));
    lookUp("plain", i -> 7);
    List.of("twoq", "twoq/plain/entry?key=7", "twoq/plain/entry?key=acme,7", "twoq/plain/entry")
        .forEach(path -> facts.addAll(routes.get(path)));
    facts.addAll(routes.describe("DELETE", "twoq/plain?key=acme&key=7", ""));
    facts.addAll(routes.describe("POST", "twoq", "{\"maxMemory\":\"32MB\",\"scope\":\"cluster\"}"));
  }

  private List<String> post(String body) {
    return routes.describe("POST", "twoq/plain", body);
  }

  /** The type and the unit are facts too, since Prometheus puts them in the name. */
  private void meters() {
    for (Meter meter : application.getBean(MeterRegistry.class).getMeters()) {
      Meter.Id id = meter.getId();
      if (id.getName().matches("(twoq|cache)\\..*") && !"weighted".equals(id.getTag("cache"))) {
        String name = "meter " + id.getName();
        String type = id.getType().name().toLowerCase(Locale.ROOT);
        facts.add((name + " " + type + " " + Objects.toString(id.getBaseUnit(), "")).strip());
        for (Tag tag : id.getTags()) {
          facts.add(name + " tag " + tag.getKey() + "=" + tag.getValue());
        }
      }
    }
  }

  /** One cache has much to gain from its size, and one from its policy. */
  private void advice() {
    Random random = new Random(1);
    lookUp("cramped", i -> random.nextInt(700));
    lookUp("scanned", i -> i % 2 == 0 ? random.nextInt(140) : -i);
    facts.addAll(routes.get("twoq/plain/advice"));
    facts.addAll(routes.get("twoq/cramped/advice"));
    // Which policy wins, and so whether ratios come with it, is the advisor's to choose.
    routes.get("twoq/scanned/advice").stream()
        .filter(fact -> fact.contains("recommendation.policy"))
        .forEach(facts::add);
  }

  @SuppressWarnings("unchecked")
  private void lookUp(String name, IntUnaryOperator keys) {
    var cache =
        (TwoQCache<Object, Object>)
            application.getBean(CacheManager.class).getCache(name).getNativeCache();
    for (int i = 0; i < 100_000; i++) {
      cache.get(keys.applyAsInt(i), key -> key);
    }
  }

  /** Boot ignores an unknown management property, so these two are known by their effect. */
  private void switches() {
    if (routes.send("GET", "health/twoq", "").statusCode() == 404) {
      facts.add("property management.health.twoq.enabled=false");
    }
    if (routes.send("DELETE", "twoq/plain", "").statusCode() == 405
        && facts.contains("route DELETE /actuator/twoq/plain -> 204")) {
      facts.add("property management.endpoint.twoq.access=unrestricted");
    }
  }

  @EnableAutoConfiguration
  static class Application {}
}
