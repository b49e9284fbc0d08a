package dev.twoq.jcache.internal;

import dev.twoq.cache.EvictionPolicy;
import dev.twoq.cache.TwoQCacheBuilder;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;

/** The size, policy and ratios that the application has chosen for a cache. */
public record Sizing(
    OptionalLong size,
    Optional<EvictionPolicy> policy,
    OptionalDouble recentRatio,
    OptionalDouble ghostRatio) {

  public void applyTo(TwoQCacheBuilder<Object, Object> builder) {
    size.ifPresent(builder::size);
    policy.ifPresent(builder::policy);
    recentRatio.ifPresent(builder::recentRatio);
    ghostRatio.ifPresent(builder::ghostRatio);
  }

  /** Returns the text of each, by the name of its setting. */
  public Map<String, String> asText() {
    Map<String, String> texts = new HashMap<>();
    size.ifPresent(value -> texts.put("size", Long.toString(value)));
    policy.ifPresent(value -> texts.put("policy", value.id()));
    recentRatio.ifPresent(value -> texts.put("recentRatio", Double.toString(value)));
    ghostRatio.ifPresent(value -> texts.put("ghostRatio", Double.toString(value)));
    return texts;
  }
}
