package dev.twoq.cache.internal.engine;

import dev.twoq.cache.RemovalCause;
import dev.twoq.cache.internal.policy.Policy;
import dev.twoq.cache.internal.policy.PolicySettings;
import java.time.Duration;
import java.util.function.LongSupplier;

/**
 * The real store, policy and expiry, holding hashes in place of keys and no values. It is not
 * thread-safe, and its owner supplies the time.
 */
public final class ShadowCache {
  /** Every node's key and value, which leaves only the hash to tell nodes apart. */
  private static final Object NOTHING = new Object();

  private final Store store;

  public ShadowCache(
      PolicySettings settings, boolean weighted, TimeSettings<?, ?> time, LongSupplier ticker) {
    // Each write brings its own lifetime, so any ttl serves to switch the clock on.
    Duration ttl = time.needsClock() ? Duration.ofNanos(Timing.NEVER) : null;
    TimeSettings<Object, Object> shadowTime =
        new TimeSettings<>(ttl, time.timeToIdle(), null, 0, null, null, null);
    store =
        new Store(
            new CacheConfig<>(
                settings,
                true,
                weighted ? (key, value) -> 1 : null,
                shadowTime,
                null,
                ticker,
                null,
                null));
  }

  /** Looks a key up, and tells whether it hit. */
  public boolean lookUp(int hash) {
    Node node = store.table.find(NOTHING, hash);
    long now = store.now();
    if (node == null || store.liveValue(node, now) == null) {
      return false;
    }
    if (store.timing != null) {
      store.timing.used((TimedNode) node, now);
    }
    // Order matters only to a cache that will soon evict, and reordering is most of a hit's cost.
    Policy policy = store.policy();
    if (!node.wasHit() || policy.lacksRoomFor(policy.settings().capacity() / 4 + 1)) {
      node.markHit();
      policy.hit(node);
    }
    return true;
  }

  /** Stores a key. A fill, unlike a write, leaves a key that is already held alone. */
  public void put(int hash, long weight, long lifetime, boolean fill) {
    Node node = store.table.find(NOTHING, hash);
    long now = store.now();
    if (!fill || store.liveValue(node, now) == null) {
      store.write(NOTHING, hash, node, new Write(NOTHING, weight, lifetime, Timing.NEVER), now);
    }
  }

  public void remove(int hash) {
    Node node = store.table.find(NOTHING, hash);
    if (node != null) {
      store.remove(node, RemovalCause.EXPLICIT);
    }
  }

  public void clear() {
    store.clear();
  }

  /** Returns the number of entries. */
  public int size() {
    return store.policy().count();
  }

  /** Returns the number of entries and of ghosts that keep a node. */
  public int nodes() {
    return store.table.count();
  }
}
