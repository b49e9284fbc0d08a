package dev.twoq.cache.internal.engine;

import static java.util.Objects.requireNonNull;

import dev.twoq.cache.RemovalCause;
import dev.twoq.cache.internal.policy.Entry;
import dev.twoq.cache.internal.policy.EntryQueue;
import dev.twoq.cache.internal.policy.Policy;
import dev.twoq.cache.internal.policy.PolicyHost;
import dev.twoq.cache.internal.policy.PolicySettings;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The entries, their order and their deadlines, behind the policy lock.
 *
 * <h2>Concurrency design</h2>
 *
 * <p><b>Reads take no lock.</b> They walk the {@link NodeTable} and read the node's volatile value.
 * The use is noted on the node itself or, for a policy that needs order, in the {@link HitBuffer}.
 *
 * <p><b>The value field decides whether an entry exists.</b> Removal and eviction swap it for null
 * before they unlink the node, and a dead node never comes back. That lets a cache without weights
 * or expiry replace a value by compare-and-set, with no lock either.
 *
 * <p><b>Every other change takes the one lock</b>, and leaves table, queues and timer wheel in
 * agreement. There is no write buffer: an insertion evicts before it unlocks, so the bound holds
 * whenever it can be observed, and the surplus in between is that one entry. The price is that
 * insertions into one cache do not run in parallel.
 *
 * <p><b>Users' code runs outside the lock</b>, but for the keys' {@code equals} and the ticker.
 * Weights and lifetimes are computed before it is taken, and listeners are told after it is
 * released.
 *
 * <p><b>Loads in flight</b> have a table of their own under the same lock. Whoever writes or
 * removes a key takes its load out of that table, and a load stores its result only if it is still
 * there.
 *
 * <p>Methods that are not marked otherwise need the lock.
 */
final class Store implements PolicyHost {

  final NodeTable table = new NodeTable();
  final Counters counters = new Counters();
  final LoadTable loads = new LoadTable();
  final Removals removals;
  final @Nullable Timing timing;
  final @Nullable TrafficObserver advisor;
  final boolean weighted;

  private final PolicyLock lock = new PolicyLock();

  private final HitBuffer hits = new HitBuffer(lock, this::applyHit);
  final PutRelay relay = new PutRelay(this, lock, hits);
  private final @Nullable TimerWheel wheel;
  private Policy policy;
  private volatile boolean orderedHits;

  Store(CacheConfig<?, ?> config) {
    removals = new Removals(config.removalListener());
    weighted = config.weigher() != null;
    advisor = config.advisor();
    timing = config.time().needsClock() ? new Timing(config.time(), config.ticker()) : null;
    wheel = timing == null ? null : new TimerWheel();
    policy = Policy.create(this, config.policy());
    orderedHits = policy.needsOrderedHits();
  }

  void lock() {
    lock.lock();
  }

  /** Releases the lock and runs the removal listener. */
  void unlock() {
    removals.unlockAndReport(lock);
  }

  /** Runs an action under the lock, which the caller must not hold. */
  <T> T locked(Supplier<T> action) {
    lock();
    try {
      return action.get();
    } finally {
      unlock();
    }
  }

  /** Returns the time, or 0 without reading the clock if nothing expires. Needs no lock. */
  long now() {
    return timing == null ? 0 : timing.now();
  }

  /** Returns the node's value unless it is dead or expired. Needs no lock. */
  @Nullable Object liveValue(@Nullable Node node, long now) {
    return node == null || (timing != null && ((TimedNode) node).deadline() <= now)
        ? null
        : node.value;
  }

  /** Notes a use of a node. Called without the lock. */
  void used(Node node) {
    if (orderedHits) {
      hits.record(node);
    } else {
      node.markHit();
    }
  }

  private void applyHit(Node node) {
    if (node.value != null) {
      policy.hit(node);
    }
  }

  Policy policy() {
    return policy;
  }

  /** Brings the policy up to date with all hits so far. */
  void applyHits() {
    hits.drainAll();
  }

  /** Brings the policy up to date with the hits that came before this thread's write. */
  void applyOwnHits() {
    if (orderedHits) {
      hits.drainForWrite(counters.underLock.get(Counters.PUTS));
    }
  }

  /** Stores a value, and keeps any load of the key from replacing it. */
  void put(Object key, int hash, Write write) {
    loads.fence(key, hash);
    write(key, hash, table.find(key, hash), write, now());
  }

  /** Stores a value, given what the table holds for the key. */
  void write(Object key, int hash, @Nullable Node found, Write write, long now) {
    counters.underLock.add(Counters.PUTS, 1);
    if (advisor != null && advisor.watches(hash)) {
      advisor.write(hash, write.weight(), write.goodFor());
    }
    applyOwnHits();
    if (write.weight() > policy.settings().capacity()) {
      if (found != null) {
        remove(found, liveValue(found, now) == null ? RemovalCause.EXPIRED : RemovalCause.REPLACED);
      }
      removed(key, write.value(), RemovalCause.SIZE);
    } else if (found == null || found.value == null) {
      insert(key, hash, found, write, now);
    } else if (liveValue(found, now) == null) {
      remove(found, RemovalCause.EXPIRED);
      insert(key, hash, null, write, now);
    } else {
      update(found, write, now);
    }
  }

  private void insert(Object key, int hash, @Nullable Node ghost, Write write, long now) {
    releaseExpired(now, write.weight());
    Node node;
    if (timing != null) {
      node = new TimedNode(key, hash, write.value(), write.weight());
      schedule((TimedNode) node, write, now);
    } else if (weighted) {
      node = new WeightedNode(key, hash, write.value(), write.weight());
    } else {
      node = new Node(key, hash, write.value());
    }
    if (ghost != null) {
      table.remove(ghost);
    }
    table.add(node);
    policy.insert(node, ghost);
  }

  private void update(Node node, Write write, long now) {
    Object old = requireNonNull(node.replaceIfAlive(write.value()));
    if (old != write.value()) {
      removed(node.key, old, RemovalCause.REPLACED);
    }
    if (orderedHits) {
      node.markHit();
    }
    policy.hit(node);
    long growth = write.weight() - node.weight();
    if (node instanceof TimedNode timed) {
      schedule(timed, write, now);
      releaseExpired(now, growth);
    }
    if (growth != 0 && node.value != null) {
      ((WeightedNode) node).weight = write.weight();
      policy.reweigh(node, growth);
    }
  }

  private void schedule(TimedNode node, Write write, long now) {
    requireNonNull(timing).written(node, write, now);
    requireNonNull(wheel).schedule(node);
  }

  /** Tells the advisor of an explicit removal, which a larger cache would have suffered too. */
  void invalidated(int hash) {
    if (advisor != null && advisor.watches(hash)) {
      advisor.remove(hash);
    }
  }

  /** Removes an entry or a ghost. */
  void remove(Node node, RemovalCause cause) {
    policy.remove(node);
    release(node, cause);
    table.remove(node);
  }

  /**
   * Removes an entry unless a lock-free update has replaced this value, and tells whether it did.
   */
  boolean removeIfHolds(Node node, Object value) {
    applyOwnHits();
    boolean live = liveValue(node, now()) != null;
    if (!node.compareAndSet(value, null)) {
      return false;
    }
    RemovalCause cause = live ? RemovalCause.EXPLICIT : RemovalCause.EXPIRED;
    removed(node.key, value, cause);
    remove(node, cause);
    invalidated(node.hash);
    return live;
  }

  /** Removes all entries and ghosts, and returns the number of entries that had not expired. */
  long clear() {
    long now = now();
    long live = 0;
    for (Node node : nodes()) {
      boolean expired = liveValue(node, now) == null;
      live += expired ? 0 : 1;
      release(node, expired ? RemovalCause.EXPIRED : RemovalCause.EXPLICIT);
    }
    hits.drainAll();
    table.clear();
    if (advisor != null) {
      advisor.clear();
    }
    policy = Policy.create(this, policy.settings());
    return live;
  }

  /** Applies new settings and returns the number of entries evicted. */
  long retune(PolicySettings settings) {
    hits.drainAll();
    releaseExpired(now(), policy.settings().capacity() - settings.capacity());
    long before = policy.count();
    policy = policy.retune(settings);
    orderedHits = policy.needsOrderedHits();
    table.trim();
    if (advisor != null) {
      advisor.retuned(settings);
    }
    return before - policy.count();
  }

  /** Returns the resident nodes, the best-protected queue first and each queue oldest first. */
  List<Node> nodes() {
    List<Node> nodes = new ArrayList<>(policy.count());
    List<EntryQueue> queues = policy.residents();
    for (int i = queues.size() - 1; i >= 0; i--) {
      queues.get(i).forEach(entry -> nodes.add((Node) entry));
    }
    return nodes;
  }

  /**
   * Releases expired entries until this much weight fits or none is left, so that they go before
   * live ones. It tries for two in any case, which keeps up with a cache that never fills.
   */
  private void releaseExpired(long now, long room) {
    if (wheel == null) {
      return;
    }
    for (int released = 0; released < 2 || policy.lacksRoomFor(room); released++) {
      TimedNode stale = wheel.oldestStale();
      if (stale != null && policy.lacksRoomFor(room)) {
        remove(stale, RemovalCause.EXPIRED);
      } else if (!expireOne(now)) {
        return;
      }
    }
  }

  /** Deals with one entry whose time is up, and tells whether there was one. */
  boolean expireOne(long now) {
    if (wheel == null) {
      return false;
    }
    long grace = requireNonNull(timing).grace;
    TimedNode node = wheel.oldestStale();
    if (node == null || Timing.plus(node.deadline(), grace) > now) {
      node = wheel.nextExpired(now);
    }
    if (node == null) {
      return false;
    }
    if (Timing.plus(node.deadline(), grace) > now && grace > 0) {
      wheel.keepAsStale(node);
    } else {
      remove(node, RemovalCause.EXPIRED);
    }
    return true;
  }

  private void release(Node node, RemovalCause cause) {
    Object value = node.kill();
    if (wheel != null) {
      wheel.cancel((TimedNode) node);
    }
    if (value != null) {
      removed(node.key, value, cause);
    }
  }

  private void removed(Object key, Object value, RemovalCause cause) {
    if (cause == RemovalCause.SIZE) {
      counters.underLock.add(Counters.EVICTIONS, 1);
    } else if (cause == RemovalCause.EXPIRED) {
      counters.underLock.add(Counters.EXPIRATIONS, 1);
    }
    removals.add(key, value, cause);
  }

  @Override
  public void evict(Entry entry, boolean leaveGhost) {
    release((Node) entry, RemovalCause.SIZE);
    if (!leaveGhost) {
      table.remove((Node) entry);
    }
  }

  @Override
  public void forget(Entry ghost) {
    table.remove((Node) ghost);
  }

  @Override
  public void promoted() {
    counters.underLock.add(Counters.PROMOTIONS, 1);
  }

  @Override
  public void ghostHit() {
    counters.underLock.add(Counters.GHOST_HITS, 1);
  }
}
