package dev.twoq.cache.internal.store;

import dev.twoq.cache.Advice;
import dev.twoq.cache.CacheSnapshot;
import dev.twoq.cache.CacheStats;
import dev.twoq.cache.Tuning;
import dev.twoq.cache.internal.expiry.Timing;
import dev.twoq.cache.internal.policy.PolicySettings;
import dev.twoq.cache.internal.policy.Ranking;
import dev.twoq.cache.internal.seam.EntryState;
import dev.twoq.cache.internal.table.Node;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Releases what has expired and applies new settings, a slice at a time. Whoever measures the cache
 * does that work first, so nobody sees a change of settings half made.
 */
public final class Upkeep {
  /** The entries dealt with before other writers get a turn: well under a millisecond's work. */
  static final int SLICE = 1024;

  private static final Function<Contents, PolicySettings> SETTINGS = Contents::settings;

  private final Store store;

  public Upkeep(Store store) {
    this.store = store;
  }

  /**
   * Catches up, and in the same hold of the lock looks at the contents. The listener hears only at
   * the end, or one that measures the cache would nest as deep as there are slices.
   */
  <R> R whenSettled(Function<Contents, R> look) {
    Removals removals = store.journal.forOneCall();
    try {
      return whenSettled(removals, look);
    } finally {
      removals.report();
    }
  }

  private <R> R whenSettled(Removals removals, Function<Contents, R> look) {
    R result = null;
    while (result == null) {
      long now = store.now();
      result =
          store.<@Nullable R>slice(
              removals,
              contents ->
                  contents.catchUp(now, SLICE) && store.claims.reap(SLICE)
                      ? look.apply(contents)
                      : null);
    }
    return result;
  }

  /** Catches up, and leaves it to the caller to report the removals. */
  void settle(Removals removals) {
    whenSettled(removals, SETTINGS);
  }

  public long size() {
    return whenSettled(contents -> contents.ranking().count());
  }

  public CacheStats stats() {
    if (store.contents.hasWriteBuffer()) {
      // What waits is counted as it goes in.
      settings();
    }
    return store.counters.read();
  }

  public void resetStats() {
    store.counters.reset();
    if (store.advisor != null) {
      store.advisor.restart();
    }
  }

  public long capacity() {
    return settings().capacity();
  }

  public Optional<Advice> advice() {
    if (store.advisor == null) {
      return Optional.empty();
    }
    // The caller that changed the settings may have failed, or been overtaken, before it said so.
    store.advisor.retuned(asAdvised(settings()));
    if (!store.isOn()) {
      store.advisor.restart();
    }
    return Optional.of(
        store.advisor.advice(store.allowance == null || store.allowance.account == null));
  }

  private PolicySettings asAdvised(PolicySettings settings) {
    return store.allowance == null ? settings : settings.withCapacity(store.allowance.asAdvised());
  }

  private PolicySettings settings() {
    return whenSettled(SETTINGS);
  }

  public CacheSnapshot snapshot() {
    return whenSettled(
        contents -> {
          contents.applyAllHits();
          return Snapshot.of(contents, store);
        });
  }

  /** Returns the settings that the cache was built with, as they have been changed since. */
  public Map<String, Object> describe(CacheConfig<?, ?> config) {
    Timing timing = store.timing();
    return config.describe(settings(), timing == null ? null : timing.ttl());
  }

  /** Throws what {@link #retune} would throw for this tuning, and changes nothing. */
  public void check(Tuning tuning) {
    if (store.allowance != null && tuning.size().isPresent()) {
      store.allowance.checkResize(tuning.size().getAsLong());
    }
    var unused = settings().with(tuning);
  }

  /** Describes the key's live entry, and returns null if there is none. It is no use of it. */
  public @Nullable EntryState stateOf(Object key, int hash) {
    return whenSettled(
            new Function<Contents, Optional<EntryState>>() {
              final long now = store.now();

              @Override
              public Optional<EntryState> apply(Contents contents) {
                contents.applyAllHits();
                Node node = contents.table.find(key, hash);
                if (node == null || contents.liveValue(node, now) == null) {
                  return Optional.empty();
                }
                Timing timing = contents.timing;
                return Optional.of(
                    new EntryState(
                        timing == null ? -1 : timing.ageOf(node, now),
                        timing == null ? -1 : timing.timeLeftOf(node, now),
                        contents.ranking().queueNameOf(node),
                        contents.tagsOf(node, node.value()).size()));
              }
            })
        .orElse(null);
  }

  /**
   * Applies a change of settings, and returns the number of entries that it evicted.
   *
   * @param options if given, they replace all of the policy's
   */
  public long retune(Tuning tuning, @Nullable Map<String, Number> options) {
    Allowance allowance = tuning.size().isPresent() ? store.allowance : null;
    if (allowance != null) {
      allowance.checkResize(tuning.size().getAsLong());
    }
    long evicted = 0;
    Ranking.Retuning change;
    // A clear or a repair drops a change that is under way, and then it is made again.
    do {
      long now = store.now();
      change =
          whenSettled(
              contents -> {
                PolicySettings goal = contents.settings().with(tuning);
                if (options != null) {
                  goal = new PolicySettings(goal.policy(), goal.capacity(), options);
                }
                if (allowance != null) {
                  allowance.resize(goal.capacity());
                }
                Ranking.Retuning begun = contents.retune(goal);
                contents.catchUp(now, SLICE);
                return begun;
              });
      PolicySettings settled = settings();
      evicted += change.evicted();
      if (store.advisor != null) {
        store.advisor.retuned(asAdvised(settled));
      }
    } while (!change.isDone());
    return evicted;
  }
}
