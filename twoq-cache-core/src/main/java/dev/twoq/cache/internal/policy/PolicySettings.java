package dev.twoq.cache.internal.policy;

import dev.twoq.cache.EvictionPolicy;
import dev.twoq.cache.InvalidSettingException;
import dev.twoq.cache.Tuning;
import java.util.HashMap;
import java.util.Map;

/**
 * A policy, its capacity, and those of its options that the user gave.
 *
 * @param options values by the names in {@link EvictionPolicy#settings}
 */
public record PolicySettings(EvictionPolicy policy, long capacity, Map<String, Number> options) {

  public PolicySettings {
    options.forEach(
        (name, value) -> {
          if (!policy.settings().contains(name)) {
            throw new InvalidSettingException(
                name, value, "the policy " + policy.id() + " does not use that setting");
          }
        });
    options = Map.copyOf(options);
  }

  /** Returns these settings as changed. Options do not carry over to another policy. */
  public PolicySettings with(Tuning tuning) {
    EvictionPolicy next = tuning.policy().orElse(policy);
    Map<String, Number> nextOptions = new HashMap<>(next == policy ? options : Map.of());
    if (tuning.recentRatio().isPresent()) {
      nextOptions.put("recentRatio", tuning.recentRatio().getAsDouble());
    }
    if (tuning.ghostRatio().isPresent()) {
      nextOptions.put("ghostRatio", tuning.ghostRatio().getAsDouble());
    }
    return new PolicySettings(next, tuning.size().orElse(capacity), nextOptions);
  }

  public PolicySettings withCapacity(long next) {
    return new PolicySettings(policy, next, options);
  }

  public double option(String name, double fallback) {
    Number value = options.get(name);
    return value == null ? fallback : value.doubleValue();
  }

  /** Returns a share of the capacity, rounded down. */
  long share(double ratio) {
    return (long) (capacity * ratio);
  }
}
