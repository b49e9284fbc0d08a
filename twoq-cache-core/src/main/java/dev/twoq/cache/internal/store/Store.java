package dev.twoq.cache.internal.store;

import dev.twoq.cache.internal.claims.Claim;
import dev.twoq.cache.internal.claims.Claims;
import dev.twoq.cache.internal.concurrent.Mutex;
import dev.twoq.cache.internal.concurrent.OutOfLine;
import dev.twoq.cache.internal.expiry.Lifetime;
import dev.twoq.cache.internal.expiry.Timing;
import dev.twoq.cache.internal.seam.Tags;
import dev.twoq.cache.internal.table.KeyOrder;
import dev.twoq.cache.internal.table.Node;
import dev.twoq.cache.internal.table.NodeTable;
import dev.twoq.cache.internal.traffic.Adviser;
import dev.twoq.cache.internal.traffic.BothObservers;
import dev.twoq.cache.internal.traffic.TrafficObserver;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A cache's state, and the one owner of its lock. {@link Reads}, {@link Writes}, {@link
 * ConditionalWrites}, {@link Fills} and {@link Scans} are its operations; each hands its steps to
 * this class to be run under the lock.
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
 * <p><b>Every other change takes the one lock.</b> An insertion evicts before it unlocks. While
 * writers crowd the lock, new entries may wait in a {@link WriteBuffer}, which each step settles
 * first as far as it is concerned; so no step sees the bound passed. Work in proportion to the
 * entries is done in slices, between which waiting threads go first, or outside the lock.
 *
 * <p><b>A miss holds a {@link Claim}.</b> Whoever writes or removes a key cancels its claims, and a
 * result is stored only under a claim that still stands.
 *
 * <p><b>A cache in a budget borrows before it locks.</b> That may lock the budget and then another
 * cache, so no thread ever holds two caches' locks.
 *
 * <h2>What may throw</h2>
 *
 * <p><b>Users' code runs outside the lock</b>: the ticker, weigher and expiry before it is taken,
 * and the listener after. The exceptions are the {@code equals} and {@code compareTo} of the
 * caller's own key, and of those in a write buffer. They run only in a search of a table or an
 * addition to one, which changes nothing if it throws.
 *
 * <p><b>Any call can overflow the stack, and any allocation can find the heap full.</b> The lock, a
 * table, a node and the claims are written so that each of their steps happens whole or not at all.
 * Policies and the index of deadlines are not. A change to those is marked on the lock from its
 * beginning to its end, and a holder that finds the mark {@linkplain Contents#repair makes them
 * anew} from the table before it does anything else.
 */
public final class Store {
  final Counters counters = new Counters();
  final @Nullable Adviser advisor;
  final @Nullable TrafficObserver observer;
  final @Nullable Allowance allowance;
  final boolean weighted;
  final Removals.Journal journal;
  final Claims claims;

  /** A clear replaces it whole. */
  volatile Contents contents;

  final AtomicBoolean on = new AtomicBoolean(true);

  /** Whether an entry has ever come with tags. */
  volatile boolean tagged;

  /** Whether a null has ever been prepared for storing. */
  volatile boolean hasHadNull;

  private final Mutex lock = new Mutex();
  private final KeyOrder keyOrder = new KeyOrder();
  private final Contents.Fixtures fixtures;
  private final Mutex.Step<Removals, Function<Contents, ?>, @Nullable Object> onWholeContents =
      (removals, step, keys) -> step.apply(whole(removals, keys));
  private final Mutex.Step<Removals, Node, Node> putNode = this::putNode;
  private final OutOfLine<Removals, Node> putFresh = new OutOfLine<>(this::putFresh);
  private final OutOfLine<Contents, Node> drainHits = new OutOfLine<>(this::drainHits);
  private final Runnable applyOwnHits = this::applyOwnHitsIfWhole;

  public Store(CacheConfig<?, ?> config) {
    MemoryBound memory = config.memory();
    BudgetAccount account = memory == null ? null : memory.account();
    journal = new Removals.Journal(config.removalListener(), account != null);
    weighted = config.weigher() != null || memory != null;
    advisor = config.advisor();
    observer = BothObservers.of(advisor, account == null ? null : account.observer());
    Timing timing = config.time().needsClock() ? new Timing(config.time(), config.ticker()) : null;
    allowance =
        memory == null ? null : new Allowance(this, memory, config.policy().capacity(), timing);
    claims = new Claims(lock, keyOrder);
    fixtures = new Contents.Fixtures(lock, weighted, keyOrder, counters, journal, on, allowance);
    contents = new Contents(fixtures, config.policy(), timing);
  }

  /** Returns the hash that the operations take beside a key. */
  public static int hash(Object key) {
    return NodeTable.hash(key);
  }

  public Counters counters() {
    return counters;
  }

  public boolean hasHadTags() {
    return tagged;
  }

  public boolean isOn() {
    return on.get();
  }

  /** See {@link KeyOrder#splitWith}. */
  public void splitKeysWith(Function<Object, @Nullable List<?>> parts) {
    keyOrder.splitWith(parts);
  }

  /** Tells whether a live value may be replaced by a thread that does not hold the lock. */
  boolean updatesWithoutLock(Contents home) {
    return home.timing == null && !weighted;
  }

  /** Returns null until something can expire. */
  @Nullable Timing timing() {
    return contents.timing;
  }

  /** Returns the time, or 0 without reading the clock if nothing expires. */
  long now() {
    Timing timing = timing();
    return timing == null ? 0 : timing.now();
  }

  /** Runs a step under the lock, and then tells the listener what it removed. */
  <R extends @Nullable Object> R locked(Function<Contents, R> step) {
    return reporting(WriteBuffer.ALL_KEYS, null, null, step);
  }

  /** The same for a step that concerns only the key with this hash, and stores nothing. */
  <R extends @Nullable Object> R onKey(int hash, Function<Contents, R> step) {
    return reporting(hash, null, null, step);
  }

  /** The same for one that may store this new node. */
  <R extends @Nullable Object> R onKey(
      int hash, @Nullable Node fresh, @Nullable Tags tags, Function<Contents, R> step) {
    return reporting(hash, fresh, tags, step);
  }

  private <R extends @Nullable Object> R reporting(
      long keys, @Nullable Node fresh, @Nullable Tags tags, Function<Contents, R> step) {
    Removals removals = journal.forOneCall();
    try {
      return callWriting(fresh, tags, onWholeContents, removals, step, keys);
    } finally {
      removals.report();
    }
  }

  /** The same, but it leaves it to the caller to report the removals. */
  <R extends @Nullable Object> R onKey(
      int hash,
      @Nullable Node fresh,
      @Nullable Tags tags,
      Removals removals,
      Function<Contents, R> step) {
    return callWriting(fresh, tags, onWholeContents, removals, step, hash);
  }

  /** The step gets the argument and the number, which is a hash or a time as it requires. */
  @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"})
  private <A, R extends @Nullable Object> R callWriting(
      @Nullable Node fresh,
      @Nullable Tags tags,
      Mutex.Step<Removals, A, ?> step,
      Removals removals,
      A argument,
      long number) {
    if (allowance == null || fresh == null) {
      noteCollision();
      return (R) lock.call(false, step, removals, argument, number);
    }
    long most = fresh.weight() + allowance.tagBytes.ofGroups(tags);
    long reserved = allowance.reserveFor(fresh, most);
    try {
      allowance.borrowFor(most, removals);
      noteCollision();
      return (R) lock.call(false, step, removals, argument, number);
    } finally {
      allowance.release(reserved);
    }
  }

  /**
   * Leaves a new node with no tags in the write buffer, if there is one that takes it.
   *
   * @param claim the one that it ends, if it is the result of a miss
   */
  boolean tryDefer(Node fresh, @Nullable Claim claim, long now, Removals removals) {
    WriteBuffer writeBuffer = contents.writeBuffer;
    if (writeBuffer == null
        || (allowance != null && allowance.mayBorrowFor(fresh.weight()))
        || !writeBuffer.offer(fresh, claim, now)) {
      return false;
    }
    if (allowance != null) {
      // The budget is paced by writes.
      allowance.borrowFor(fresh.weight(), removals);
    }
    return true;
  }

  Node newNode(Object key, int hash, Write write, long now) {
    return write.toNode(key, hash, timing(), weighted, now);
  }

  /** Stores a new node and cancels its key's claims. Being so common, it allocates no step. */
  void put(Node fresh, long now) {
    Removals removals = journal.forOneCall();
    try {
      putFresh.run(removals, fresh, now);
    } finally {
      removals.report();
    }
  }

  private @Nullable Object putFresh(Removals removals, Node fresh, long now) {
    if (!tryDefer(fresh, null, now, removals)) {
      callWriting(fresh, null, putNode, removals, fresh, now);
    }
    return null;
  }

  private Node putNode(Removals removals, Node fresh, long now) {
    Contents whole = whole(removals, fresh.hash);
    Node found = whole.table.find(fresh.key, fresh.hash);
    claims.cancel(fresh.key, fresh.hash);
    whole.write(fresh, found, null, now);
    return fresh;
  }

  private void noteCollision() {
    if (contents.ordersHits && lock.isHeld()) {
      contents.hits.writersCollided();
    }
  }

  /** The same for one slice of a long job: waiting threads go first. */
  @SuppressWarnings("unchecked")
  <R extends @Nullable Object> R slice(Removals removals, Function<Contents, R> step) {
    return (R) lock.call(true, onWholeContents, removals, step, WriteBuffer.ALL_KEYS);
  }

  /** Begins a step under the lock, on one hash or on {@link WriteBuffer#ALL_KEYS}. */
  private Contents whole(Removals removals, long keys) {
    journal.leadTo(removals);
    Contents present = contents;
    if (lock.isChanging()) {
      present.repair();
    }
    if (present.hasWriteBuffer()) {
      present.settleWriteBuffer(keys);
      if (lock.isChanging()) {
        present.repair();
      }
    }
    if (lock.wasCrowded() && keys != WriteBuffer.ALL_KEYS) {
      openWriteBuffer((int) keys);
    }
    return present;
  }

  /** Needs the lock. A listener is to hear of a removal from the call that caused it. */
  void openWriteBuffer(int hash) {
    Contents present = contents;
    if (!present.hasWriteBuffer()
        && isOn()
        && !journal.hasListener()
        && WriteBuffer.isWorthHaving(present.ranking())) {
      present.writeBuffer = new WriteBuffer(present, claims, fixtures, hash);
    }
  }

  /** Returns a number that stays the same only while the contents do. Needs the lock. */
  long version() {
    return lock.version();
  }

  /** Contents that have been replaced, and the nodes that they had then; -1 if that is unknown. */
  record Cleared(Contents contents, int entries) {}

  /** Puts empty contents in place of the present ones, which need no repair for that. */
  Cleared replaceContents() {
    return lock.call(
        () -> {
          contents.settleWriteBuffer(WriteBuffer.ALL_KEYS);
          Contents empty = contents.emptyCopy();
          Cleared old = new Cleared(contents, lock.isChanging() ? -1 : contents.ranking().count());
          claims.cancelAll();
          if (!lock.isChanging()) {
            lock.beginChange();
          }
          contents = empty;
          lock.endChange();
          return old;
        });
  }

  /** Notes a use of a node. It takes the lock only if that is free, and only now and then. */
  void used(Contents home, Node node) {
    if (!home.ordersHits) {
      node.markHit();
    } else if (!home.hits.record(node)) {
      drainHits.run(home, node, 0);
    }
  }

  private @Nullable Object drainHits(Contents home, Node node, long unused) {
    home.hits.drained(lock.tryRun(applyOwnHits), node);
    return null;
  }

  /** A reader does not repair: that can evict, and it is no place for a long pause. */
  private void applyOwnHitsIfWhole() {
    if (!lock.isChanging()) {
      contents.applyOwnHits();
    }
  }

  /** Tells of an explicit removal, which a larger cache would have suffered too. */
  void adviseOfRemoval(int hash) {
    if (observer != null && observer.watches(hash)) {
      observer.remove(hash);
    }
  }

  void adviseOfWrite(int hash, Write write) {
    adviseOfWrite(hash, write.weight(), write.lifetime());
  }

  void adviseOfWrite(int hash, long weight, Lifetime lifetime) {
    if (observer != null && observer.watches(hash)) {
      Timing timing = timing();
      observer.write(hash, weight, timing == null ? Timing.NEVER : timing.goodFor(lifetime));
    }
  }
}
