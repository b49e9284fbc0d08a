package dev.twoq.cache;

import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.StringJoiner;

/**
 * A change for {@link TwoQCache#retune}. It is immutable, and what it does not name stays as it is:
 *
 * <pre>{@code cache.retune(Tuning.keep().withSize(5_000).withPolicy(EvictionPolicy.ADAPTIVE));}
 * </pre>
 */
public final class Tuning {
  private final OptionalLong size;
  private final OptionalDouble recentRatio;
  private final OptionalDouble ghostRatio;
  private final Optional<EvictionPolicy> policy;

  private Tuning(
      OptionalLong size,
      OptionalDouble recentRatio,
      OptionalDouble ghostRatio,
      Optional<EvictionPolicy> policy) {
    this.size = size;
    this.recentRatio = recentRatio;
    this.ghostRatio = ghostRatio;
    this.policy = policy;
  }

  /** Returns the tuning that changes nothing. */
  public static Tuning keep() {
    return new Tuning(
        OptionalLong.empty(), OptionalDouble.empty(), OptionalDouble.empty(), Optional.empty());
  }

  /** Sets the bound, in the unit that it has: entries, weight or bytes. */
  public Tuning withSize(long size) {
    return new Tuning(
        OptionalLong.of(Checks.positive("size", size)), recentRatio, ghostRatio, policy);
  }

  /** Sets {@link TwoQCacheBuilder#recentRatio}. */
  public Tuning withRecentRatio(double ratio) {
    return new Tuning(
        size, OptionalDouble.of(Checks.ratio("recentRatio", ratio)), ghostRatio, policy);
  }

  /** Sets {@link TwoQCacheBuilder#ghostRatio}. */
  public Tuning withGhostRatio(double ratio) {
    return new Tuning(
        size, recentRatio, OptionalDouble.of(Checks.ratio("ghostRatio", ratio)), policy);
  }

  /** Sets the policy. A new policy starts from its own defaults, unless ratios are given too. */
  public Tuning withPolicy(EvictionPolicy policy) {
    return new Tuning(size, recentRatio, ghostRatio, Optional.of(policy));
  }

  /** Returns the new bound, if it changes. */
  public OptionalLong size() {
    return size;
  }

  /** Returns the new recent ratio, if it changes. */
  public OptionalDouble recentRatio() {
    return recentRatio;
  }

  /** Returns the new ghost ratio, if it changes. */
  public OptionalDouble ghostRatio() {
    return ghostRatio;
  }

  /** Returns the new policy, if it changes. */
  public Optional<EvictionPolicy> policy() {
    return policy;
  }

  @Override
  public String toString() {
    StringJoiner parts = new StringJoiner(", ", "{", "}");
    size.ifPresent(value -> parts.add("size=" + value));
    recentRatio.ifPresent(value -> parts.add("recentRatio=" + value));
    ghostRatio.ifPresent(value -> parts.add("ghostRatio=" + value));
    policy.ifPresent(value -> parts.add("policy=" + value.id()));
    return parts.toString();
  }
}
