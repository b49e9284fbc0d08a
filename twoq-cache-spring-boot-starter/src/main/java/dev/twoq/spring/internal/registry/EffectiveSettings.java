package dev.twoq.spring.internal.registry;

import static java.util.Objects.requireNonNull;

import dev.twoq.cache.EvictionPolicy;
import dev.twoq.cache.internal.seam.Engine;
import dev.twoq.spring.internal.findings.FindingCode;
import dev.twoq.spring.internal.store.CallOptions;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * What comes of a cache's properties and code together.
 *
 * @param values by the settings' names in camel case. A bean stands as its name
 */
public record EffectiveSettings(Map<String, Object> values) {
  static final String ENABLED = "enabled";
  static final String TTL = "ttl";
  static final String POLICY = "policy";
  static final Set<String> BOUNDS = Set.of("size", "maxWeight", "maxMemory");
  static final Set<String> OPTIONS =
      Arrays.stream(EvictionPolicy.values())
          .flatMap(policy -> policy.settings().stream())
          .collect(Collectors.toUnmodifiableSet());

  private static final Set<String> BEANS =
      Set.of("weigher", "expiry", "removalListener", "refreshExecutor", "copier");

  public EffectiveSettings {
    values = Collections.unmodifiableMap(values);
  }

  static EffectiveSettings of(
      boolean enabled,
      Map<String, Object> ofEngine,
      CacheDefinition definition,
      boolean clustered) {
    Map<String, Object> values = new LinkedHashMap<>(Map.of(ENABLED, enabled));
    values.putAll(ofEngine);
    CallOptions options = definition.callOptions();
    values.put("sync", options.sync());
    if (options.refreshExecutor() != null) {
      values.put("refreshExecutor", options.refreshExecutor());
    }
    if (options.verify() > 0) {
      values.put("verify", options.verify());
      values.put("verifyLimit", options.verifyLimit());
    }
    if (options.copy()) {
      values.put("copy", true);
      Optional.ofNullable(options.copier()).ifPresent(copier -> values.put("copier", copier));
    }
    if (!options.ignoredFindings().isEmpty()) {
      values.put(
          "ignoreFindings",
          options.ignoredFindings().stream()
              .map(FindingCode::id)
              .sorted()
              .collect(Collectors.joining(", ")));
    }
    if (options.observer() != null) {
      values.put("observe", true);
    }
    if (options.tracker() != null) {
      values.put("trackTables", true);
    }
    values.put("clustered", clustered);
    values.replaceAll(
        (name, value) ->
            BEANS.contains(name) ? definition.nameOf(value).orElse("(unnamed)") : value);
    return new EffectiveSettings(values);
  }

  /** Returns these settings with those that its engine knows better taken from there. */
  EffectiveSettings asRunBy(Engine<?, ?> engine) {
    Map<String, Object> now = new LinkedHashMap<>(Map.of(ENABLED, engine.isOn()));
    engine
        .settings()
        .forEach(
            (name, value) -> {
              if (isTheEngines(name)) {
                now.put(name, value);
              }
            });
    values.forEach(
        (name, value) -> {
          if (!isTheEngines(name)) {
            now.put(name, value);
          }
        });
    return new EffectiveSettings(now);
  }

  /** These change while a cache runs; and Spring's Redis settings may forbid nulls. */
  private static boolean isTheEngines(String name) {
    return name.equals("allowNullValues")
        || name.equals(ENABLED)
        || name.equals(TTL)
        || name.equals(POLICY)
        || BOUNDS.contains(name)
        || OPTIONS.contains(name);
  }

  EffectiveSettings switchedOff() {
    Map<String, Object> off = new LinkedHashMap<>(values);
    off.put(ENABLED, false);
    return new EffectiveSettings(off);
  }

  boolean enabled() {
    return (boolean) requireNonNull(values.get(ENABLED));
  }

  EvictionPolicy policy() {
    return (EvictionPolicy) requireNonNull(values.get(POLICY));
  }

  @Nullable Duration ttl() {
    return (Duration) values.get(TTL);
  }

  /** Returns the name of the bound that this cache has. */
  String boundName() {
    return BOUNDS.stream().filter(values::containsKey).findFirst().orElseThrow();
  }

  boolean sharesBudget() {
    return Engine.SHARED.equals(values.get("maxMemory"));
  }

  long bound() {
    return (long) requireNonNull(values.get(boundName()));
  }

  Map<String, Number> options() {
    Map<String, Number> options = new HashMap<>();
    values.forEach(
        (name, value) -> {
          if (OPTIONS.contains(name)) {
            options.put(name, (Number) value);
          }
        });
    return options;
  }

  /** Returns the names of the settings that the other has another value for, or none. */
  Set<String> differences(EffectiveSettings other) {
    Set<String> names = new LinkedHashSet<>(values.keySet());
    names.addAll(other.values.keySet());
    names.removeIf(name -> Objects.equals(values.get(name), other.values.get(name)));
    return names;
  }
}
