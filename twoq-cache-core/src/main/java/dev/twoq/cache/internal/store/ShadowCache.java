package dev.twoq.cache.internal.store;

import dev.twoq.cache.internal.concurrent.Mutex;
import dev.twoq.cache.internal.expiry.Lifetime;
import dev.twoq.cache.internal.expiry.TimeSettings;
import dev.twoq.cache.internal.expiry.Timing;
import dev.twoq.cache.internal.policy.PolicySettings;
import dev.twoq.cache.internal.policy.Ranking;
import dev.twoq.cache.internal.table.KeyOrder;
import dev.twoq.cache.internal.table.Node;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The real table, policy and expiry, holding hashes in place of keys and no values. Its owner
 * supplies the time, holds the lock for each call, and drops it if a change is cut short.
 */
public final class ShadowCache {
  /** Every node's key and value, which leaves only the hash to tell nodes apart. */
  private static final String NOTHING = "";

  private final @Nullable Timing timing;
  private final Contents.Fixtures fixtures;
  private Contents contents;

  public ShadowCache(
      PolicySettings settings,
      boolean weighted,
      TimeSettings<?, ?> time,
      LongSupplier ticker,
      Mutex lock) {
    // Each write brings its own lifetime, so any ttl serves.
    timing =
        time.needsClock()
            ? new Timing(
                new TimeSettings<>(
                    Duration.ofNanos(Timing.NEVER), time.timeToIdle(), null, 0, null, null, null),
                ticker)
            : null;
    fixtures =
        new Contents.Fixtures(
            lock,
            weighted,
            new KeyOrder(),
            new Counters(),
            new Removals.Journal(null, false),
            new AtomicBoolean(true),
            null);
    contents = new Contents(fixtures, settings, timing);
  }

  private long now() {
    return timing == null ? 0 : timing.now();
  }

  /** Looks a key up, and tells whether it hit. */
  public boolean lookUp(int hash) {
    Node node = contents.table.find(NOTHING, hash);
    long now = now();
    if (node == null || contents.liveValue(node, now) == null) {
      return false;
    }
    if (timing != null) {
      timing.used(node, now);
    }
    // Order matters only to a cache that will soon evict, and reordering is most of a hit's cost.
    Ranking ranking = contents.ranking();
    if (!node.wasHit() || ranking.lacksRoomFor(ranking.capacity() / 4 + 1)) {
      node.markHit();
      contents.hit(node);
    }
    return true;
  }

  /** Stores a key. A fill, unlike a write, leaves a key that is already held alone. */
  public void put(int hash, long weight, long lifetime, boolean fill) {
    Node node = contents.table.find(NOTHING, hash);
    long now = now();
    if (!fill || contents.liveValue(node, now) == null) {
      Write write = new Write(NOTHING, weight, 0, Lifetime.of(lifetime), null);
      contents.write(
          write.toNode(NOTHING, hash, timing, fixtures.weighted(), now), node, null, now);
    }
  }

  public void remove(int hash) {
    Node node = contents.table.find(NOTHING, hash);
    if (node != null) {
      contents.remove(node, now());
    }
  }

  public void clear() {
    contents = contents.emptyCopy();
  }

  /** Returns the number of entries. */
  public int size() {
    return contents.ranking().count();
  }

  /** Returns the number of entries and of ghosts that keep a node. */
  public int nodes() {
    return contents.table.count();
  }
}
