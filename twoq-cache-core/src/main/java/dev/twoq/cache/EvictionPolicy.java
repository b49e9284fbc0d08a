package dev.twoq.cache;

import java.util.Arrays;
import java.util.Set;
import java.util.stream.Collectors;

/** The rule by which a full cache chooses what to evict. Later releases may add constants. */
public enum EvictionPolicy {
  /** 2Q: keys seen once are kept apart from keys seen again. The default. */
  TWO_Q("2q", "recentRatio", "ghostRatio"),
  /** 2Q that tunes itself, with the fewest misses and the fastest hits of these policies. */
  ADAPTIVE("adaptive", "recentRatio", "ghostRatio"),
  /** Johnson and Shasha's full 2Q: only a key that returns after its eviction is protected. */
  TWO_Q_FULL("2q-full", "recentRatio", "ghostRatio"),
  /** Evicts the least recently used. */
  LRU("lru"),
  /** Evicts the oldest insertion. */
  FIFO("fifo"),
  /** Evicts the least often used. */
  LFU("lfu"),
  /** Evicts the entry whose K-th latest reference is oldest. */
  LRU_K("lru-k", "k", "period"),
  /** Multi-Queue: one LRU queue for each power of two of uses. */
  MQ("mq", "queues", "lifetime"),
  /** Segmented LRU: a probation and a protected segment. */
  SLRU("slru", "protectedRatio"),
  /** An LRU that admits a newcomer only if it is used more often than the victim. */
  TINYLFU("tinylfu"),
  /** TinyLFU with an LRU window in front and a segmented LRU behind. */
  W_TINYLFU("w-tinylfu", "windowRatio", "protectedRatio");

  private final String id;

  @SuppressWarnings("ImmutableEnumChecker") // Set.of is immutable.
  private final Set<String> settings;

  EvictionPolicy(String id, String... settings) {
    this.id = id;
    this.settings = Set.of(settings);
  }

  /**
   * Finds a policy by its {@link #id} or its constant's name, whatever the case.
   *
   * @throws InvalidSettingException if there is none
   */
  public static EvictionPolicy parse(String name) {
    String wanted = name.strip().replace('_', '-');
    for (EvictionPolicy policy : values()) {
      if (wanted.equalsIgnoreCase(policy.id)
          || wanted.equalsIgnoreCase(policy.name().replace('_', '-'))) {
        return policy;
      }
    }
    String known =
        Arrays.stream(values()).map(EvictionPolicy::id).collect(Collectors.joining(", "));
    throw new InvalidSettingException("policy", name, "it must be one of " + known);
  }

  /** Returns the name used in configuration and in the endpoint, such as {@code 2q}. */
  public String id() {
    return id;
  }

  /** Returns the settings that this policy takes, by the names of the builder's methods. */
  public Set<String> settings() {
    return settings;
  }
}
