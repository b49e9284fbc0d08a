package dev.twoq.jcache;

import static java.util.Objects.requireNonNull;

import dev.twoq.cache.EvictionPolicy;
import dev.twoq.cache.InvalidSettingException;
import dev.twoq.cache.TwoQCache;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import javax.cache.configuration.CompleteConfiguration;
import javax.cache.configuration.MutableConfiguration;
import org.jspecify.annotations.Nullable;

/**
 * JCache's standard configuration, with a size, an eviction policy and the policy's ratios.
 *
 * <pre>{@code
 * Cache<Long, String> names =
 *     manager.createCache(
 *         "names",
 *         new TwoQConfiguration<Long, String>()
 *             .setSize(5_000)
 *             .setRecentRatio(0.1)
 *             .setTypes(Long.class, String.class));
 * }</pre>
 *
 * <p>In a chain, call this class's setters before the inherited ones. Each setter checks its own
 * value, and {@code createCache} checks that the policy has the ratios that were set. Both throw
 * {@link InvalidSettingException}. The inherited {@code equals} compares only JCache's settings.
 *
 * @param <K> the type of keys
 * @param <V> the type of values
 */
public final class TwoQConfiguration<K, V> extends MutableConfiguration<K, V> {
  private static final long serialVersionUID = 1;

  /** The most entries, or null if that was not set. */
  private @Nullable Long size;

  /** The eviction policy, or null if it was not set. */
  private @Nullable EvictionPolicy policy;

  /** The share for keys seen once, or null if it was not set. */
  private @Nullable Double recentRatio;

  /** The share of remembered keys, or null if it was not set. */
  private @Nullable Double ghostRatio;

  /** Starts from JCache's defaults, and 10,000 entries under {@link EvictionPolicy#TWO_Q}. */
  public TwoQConfiguration() {}

  /** Copies a configuration, with its size, policy and ratios if it is of this class. */
  public TwoQConfiguration(CompleteConfiguration<K, V> configuration) {
    super(configuration);
    if (configuration instanceof TwoQConfiguration<K, V> other) {
      size = other.size;
      policy = other.policy;
      recentRatio = other.recentRatio;
      ghostRatio = other.ghostRatio;
    }
  }

  /** Sets the most entries that the cache holds, at least 1. The default is 10,000. */
  public TwoQConfiguration<K, V> setSize(long size) {
    // Here and below, a builder is made only because it checks the range.
    TwoQCache.builder().size(size);
    this.size = size;
    return this;
  }

  /** Chooses the eviction policy. The default is {@link EvictionPolicy#TWO_Q}. */
  public TwoQConfiguration<K, V> setPolicy(EvictionPolicy policy) {
    this.policy = requireNonNull(policy, "policy");
    return this;
  }

  /** Sets the share of the cache for keys seen once, from 0 to 1. 2Q's default is 0.25. */
  public TwoQConfiguration<K, V> setRecentRatio(double ratio) {
    TwoQCache.builder().recentRatio(ratio);
    recentRatio = ratio;
    return this;
  }

  /**
   * Sets how many evicted keys are remembered, as a share of the size from 0 to 1. 2Q's default is
   * 0.5.
   */
  public TwoQConfiguration<K, V> setGhostRatio(double ratio) {
    TwoQCache.builder().ghostRatio(ratio);
    ghostRatio = ratio;
    return this;
  }

  /** Returns the size, if it was set. */
  public OptionalLong getSize() {
    return size == null ? OptionalLong.empty() : OptionalLong.of(size);
  }

  /** Returns the eviction policy, if it was set. */
  public Optional<EvictionPolicy> getPolicy() {
    return Optional.ofNullable(policy);
  }

  /** Returns the recent ratio, if it was set. */
  public OptionalDouble getRecentRatio() {
    return recentRatio == null ? OptionalDouble.empty() : OptionalDouble.of(recentRatio);
  }

  /** Returns the ghost ratio, if it was set. */
  public OptionalDouble getGhostRatio() {
    return ghostRatio == null ? OptionalDouble.empty() : OptionalDouble.of(ghostRatio);
  }
}
