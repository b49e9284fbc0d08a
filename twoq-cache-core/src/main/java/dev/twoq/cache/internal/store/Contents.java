package dev.twoq.cache.internal.store;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.twoq.cache.RemovalCause;
import dev.twoq.cache.internal.concurrent.Mutex;
import dev.twoq.cache.internal.expiry.Deadlines;
import dev.twoq.cache.internal.expiry.Timing;
import dev.twoq.cache.internal.policy.Entry;
import dev.twoq.cache.internal.policy.PolicyHost;
import dev.twoq.cache.internal.policy.PolicySettings;
import dev.twoq.cache.internal.policy.Ranking;
import dev.twoq.cache.internal.seam.Tags;
import dev.twoq.cache.internal.table.KeyOrder;
import dev.twoq.cache.internal.table.Node;
import dev.twoq.cache.internal.table.NodeTable;
import dev.twoq.cache.internal.tags.TagIndex;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The entries in their table, their queues and the index of their deadlines. Readers use {@link
 * #find} and {@link #hits}; all else needs the lock, and each change lies between {@link
 * Mutex#beginChange} and {@link Mutex#endChange}, which assert that. {@link Store} says what may
 * throw where.
 */
final class Contents implements PolicyHost {
  /**
   * The most blocks that a write looks through in vain for an expired entry to take the place of.
   */
  private static final int SEARCHES_PER_WRITE = 1024;

  /** So that busy writers speed a change of settings up, where they would starve it. */
  private static final int RETUNING_STEPS_PER_WRITE = 16;

  /** What stays when the contents are replaced. */
  record Fixtures(
      Mutex lock,
      boolean weighted,
      KeyOrder keyOrder,
      Counters counters,
      Removals.Journal journal,
      AtomicBoolean on,
      @Nullable Allowance allowance) {}

  final NodeTable table;
  final HitBuffer hits;

  /** False under a policy for which a mark on the node is enough, and the buffer stays unused. */
  volatile boolean ordersHits;

  /** Null unless the cache is bounded by memory. */
  final @Nullable MemoryLimiter limiter;

  /** Null unless writers have lately crowded the lock. */
  volatile @Nullable WriteBuffer writeBuffer;

  /** Null until something can expire. */
  volatile @Nullable Timing timing;

  /** Null until an entry comes with tags. */
  volatile @Nullable TagIndex tags;

  private final Fixtures fixtures;
  private final Mutex lock;
  private final Counters counters;
  private final Removals.Journal journal;

  // Only a repair replaces these.
  private Ranking ranking;
  private @Nullable Deadlines deadlines;

  Contents(Fixtures fixtures, PolicySettings settings, @Nullable Timing timing) {
    this.fixtures = fixtures;
    limiter = fixtures.allowance == null ? null : new MemoryLimiter(this, fixtures.allowance);
    lock = fixtures.lock;
    this.timing = timing;
    counters = fixtures.counters;
    journal = fixtures.journal;
    table = new NodeTable(fixtures.keyOrder);
    ranking = new Ranking(this, settings);
    deadlines = newDeadlines(timing);
    hits = new HitBuffer(this::applyHit);
    ordersHits = ranking.needsOrderedHits();
  }

  Contents emptyCopy() {
    return new Contents(fixtures, ranking().settings(), timing);
  }

  private @Nullable Deadlines newDeadlines(@Nullable Timing clock) {
    return clock == null
        ? null
        : new Deadlines(clock, table, node -> drop(node, RemovalCause.EXPIRED));
  }

  /** Takes the contents' clock, or their first one. */
  void setTtl(Timing clock, @Nullable Duration ttl, long now) {
    lock.beginChange();
    clock.setTtl(ttl, now);
    timing = clock;
    deadlines = newDeadlines(clock);
    requireNonNull(deadlines).recheckAll();
    lock.endChange();
  }

  Ranking ranking() {
    assert lock.isHeldByCaller();
    return ranking;
  }

  /** Returns the key's node, which may be dead or still in the write buffer. Needs no lock. */
  @Nullable Node find(Object key, int hash) {
    // In the order in which a node moves.
    WriteBuffer open = writeBuffer;
    Node waiting = open == null ? null : open.find(key, hash);
    return waiting != null ? waiting : table.find(key, hash);
  }

  /** Tells whether any entry may be waiting. Needs no lock. */
  boolean hasWriteBuffer() {
    return writeBuffer != null;
  }

  /** See {@link WriteBuffer#settle}. */
  void settleWriteBuffer(long keys) {
    WriteBuffer open = writeBuffer;
    if (open != null && !open.settle(keys)) {
      writeBuffer = null;
    }
  }

  /** Returns the node's value unless it is dead, expired or invalid. Needs no lock. */
  @Nullable Object liveValue(@Nullable Node node, long now) {
    Timing clock = timing;
    return node == null || (clock != null && clock.deadlineOf(node) <= now) || isInvalid(node)
        ? null
        : node.value();
  }

  /** Tells whether one of the node's tags has been removed. Ask before reading its value. */
  boolean isInvalid(Node node) {
    TagIndex index = tags;
    return index != null && index.isInvalid(node);
  }

  /** See {@link TagIndex#invalidate}. */
  int invalidate(String tag) {
    lock.beginChange();
    int entries = tags == null ? 0 : tags.invalidate(tag);
    lock.endChange();
    return entries;
  }

  private boolean releaseOneInvalid() {
    Node node = tags == null ? null : tags.nextInvalid();
    if (node != null) {
      drop(node, RemovalCause.EXPLICIT);
    }
    return node != null;
  }

  /** Guesses, without the lock, whether anything has expired, is waiting or is left to repair. */
  boolean seemsToNeedUpkeep(long now) {
    Deadlines index = deadlines;
    TagIndex tagged = tags;
    return lock.isChanging()
        || hasWriteBuffer()
        || (tagged != null && tagged.invalidEntries() > 0)
        || (index != null && index.seemsDue(now));
  }

  /** A node that is still in the write buffer gets its hit as it comes out. */
  private void applyHit(Node node) {
    if (node.isAlive() && node.isQueued()) {
      ranking.hit(node);
    }
  }

  void hit(Node node) {
    lock.beginChange();
    applyHit(node);
    lock.endChange();
  }

  /** Brings the policy up to date with all hits so far. */
  void applyAllHits() {
    lock.beginChange();
    hits.drainAll();
    lock.endChange();
  }

  /** Brings the policy up to date with this thread's hits. */
  void applyOwnHits() {
    lock.beginChange();
    hits.drainOwn();
    lock.endChange();
  }

  /** Stores a new node, or its value, given what the table holds for the key. */
  void write(Node fresh, @Nullable Node held, @Nullable Tags given, long now) {
    if (fixtures.on.get()) {
      counters.underLock.add(Counters.PUTS, 1);
      writeCounted(fresh, held, given, now);
    }
  }

  /** The same for a put that has been counted already. */
  void writeCounted(Node fresh, @Nullable Node held, @Nullable Tags given, long now) {
    Node found = held;
    if (limiter != null) {
      long version = lock.version();
      limiter.beforeWrite(fresh, now);
      // That may have evicted the key's own node.
      found = lock.version() == version ? held : table.find(fresh.key, fresh.hash);
    }
    lock.beginChange();
    if (ordersHits) {
      hits.drainForWrite(counters.underLock.get(Counters.PUTS));
    }
    boolean live = liveValue(found, now) != null;
    if (fresh.weight() > ranking.capacity()) {
      refuse(fresh.key, found, live, requireNonNull(fresh.value()));
    } else if (live && requireNonNull(found).getClass() != fresh.getClass()) {
      replaceNode(requireNonNull(found), fresh, given, now);
    } else if (live) {
      update(requireNonNull(found), fresh, given, now);
    } else if (found != null && found.isAlive()) {
      drop(found, RemovalCause.EXPIRED);
      insert(fresh, null, given, now);
    } else {
      insert(fresh, found, given, now);
    }
    lock.endChange();
    if (ranking.isRetuning()) {
      catchUp(now, RETUNING_STEPS_PER_WRITE);
    }
    if (limiter != null) {
      limiter.afterWrite(fresh, now);
    }
  }

  private void countBytes() {
    if (limiter != null) {
      limiter.count();
    }
  }

  /** Begins a change of capacity, which {@link #catchUp} carries out. */
  void refit(long capacity) {
    lock.beginChange();
    ranking.refit(capacity);
    lock.endChange();
  }

  /** Returns the settings, with the bound in the user's terms. */
  PolicySettings settings() {
    return limiter == null
        ? ranking().settings()
        : ranking().settings().withCapacity(limiter.allowed());
  }

  /** A value that can never fit evicts nothing but the one that it replaces. */
  private void refuse(Object key, @Nullable Node found, boolean live, Object value) {
    boolean sameObject = found != null && found.value() == value;
    if (found != null) {
      RemovalCause cause = live ? RemovalCause.REPLACED : RemovalCause.EXPIRED;
      drop(found, sameObject ? RemovalCause.SIZE : cause);
    }
    if (!sameObject) {
      left(journal.open(key, RemovalCause.SIZE), value, RemovalCause.SIZE);
    }
  }

  /** The old node has no room for the new one's times, so the new one takes its place. */
  private void replaceNode(Node old, Node fresh, @Nullable Tags given, long now) {
    if (old.value() == fresh.value()) {
      // The value stays in the cache, so the listener is not to hear of it.
      old.kill();
    }
    drop(old, RemovalCause.REPLACED);
    insert(fresh, null, given, now);
  }

  private void insert(Node node, @Nullable Node ghost, @Nullable Tags given, long now) {
    releaseExpired(now, node.weight());
    // All is whole here, and stays so if the heap is full or the key's compareTo throws.
    try {
      table.add(node);
    } catch (Throwable nothingChanged) {
      lock.endChange();
      throw nothingChanged;
    }
    if (ghost != null) {
      table.remove(ghost);
    }
    tag(node, node, given);
    if (deadlines != null) {
      deadlines.schedule(node);
    }
    ranking.insert(node, ghost);
  }

  private void tag(Node node, Node fresh, @Nullable Tags given) {
    if (given != null) {
      if (tags == null) {
        tags = new TagIndex(fixtures.allowance == null ? null : fixtures.allowance.tagBytes);
      }
      tags.add(node, requireNonNull(fresh.value()), given.names());
    }
  }

  /** Returns none for an entry that has no tags, or none for this value. Needs no lock. */
  List<String> tagsOf(Node node, @Nullable Object value) {
    TagIndex index = tags;
    return requireNonNullElse(index == null ? null : index.tagsOf(node, value), List.of());
  }

  private void untag(Node node) {
    if (tags != null) {
      tags.remove(node);
    }
  }

  private void update(Node node, Node fresh, @Nullable Tags given, long now) {
    untag(node);
    tag(node, fresh, given);
    node.markHit();
    ranking.hit(node);
    long growth = fresh.weight() - node.weight();
    Removals.Removal removal = journal.open(node.key, RemovalCause.REPLACED);
    Object value = fresh.value();
    Object old = node.rewriteAs(fresh);
    if (removal != null && old != value) {
      removal.value = old;
    }
    if (growth != 0) {
      ranking.reweighed(node, growth);
    }
    if (deadlines != null) {
      deadlines.schedule(node);
      releaseExpired(now, 0);
    }
    ranking.evictUntilRoomFor(0);
  }

  /** Updates an entry that has no weight or deadline, unless it has another value by now. */
  boolean replaceIfHolds(Node node, Object value, Object next) {
    applyOwnHits();
    Removals.Removal removal = journal.open(node.key, RemovalCause.REPLACED);
    lock.beginChange();
    boolean held = node.replaceIfHolds(value, next);
    if (held) {
      if (next != value) {
        left(removal, value, RemovalCause.REPLACED);
      }
      counters.underLock.add(Counters.PUTS, 1);
      untag(node);
      node.markHit();
      ranking.hit(node);
    }
    lock.endChange();
    return held;
  }

  /** Like {@link #replaceIfHolds}, for an undated node, whose place the new one takes. */
  boolean replaceUndatedIfHolds(Node node, Object value, Node fresh, long now) {
    boolean held = dropIfHolds(node, value, RemovalCause.REPLACED, fresh.value() != value);
    if (held) {
      write(fresh, null, null, now);
    }
    return held;
  }

  /** Removes an entry or a ghost, and tells whether it was live. */
  boolean remove(Node node, long now) {
    applyOwnHits();
    boolean live = liveValue(node, now) != null;
    lock.beginChange();
    drop(node, live ? RemovalCause.EXPLICIT : RemovalCause.EXPIRED);
    lock.endChange();
    countBytes();
    return live;
  }

  /** Like {@link #remove}, unless the entry has another value by now. */
  boolean removeIfHolds(Node node, Object value, long now) {
    boolean live = liveValue(node, now) != null;
    RemovalCause cause = live || isInvalid(node) ? RemovalCause.EXPLICIT : RemovalCause.EXPIRED;
    return dropIfHolds(node, value, cause, true) && live;
  }

  /** The listener hears of the value only if that leaves the cache. */
  private boolean dropIfHolds(Node node, Object value, RemovalCause cause, boolean leaves) {
    applyOwnHits();
    Removals.Removal removal = leaves ? journal.open(node.key, cause) : null;
    lock.beginChange();
    boolean held = node.killIfHolds(value);
    if (held) {
      left(removal, value, cause);
      drop(node, cause);
    }
    lock.endChange();
    countBytes();
    return held;
  }

  /**
   * Releases expired entries until this much weight fits or none is left, so that they go before
   * live ones. It takes two steps in any case, which keeps up with a cache that never fills.
   */
  private void releaseExpired(long now, long room) {
    for (int steps = 0, inVain = 0; deadlines != null && inVain < SEARCHES_PER_WRITE; steps++) {
      boolean needsRoom = ranking.lacksRoomFor(room);
      if (needsRoom && releaseOneInvalid()) {
        continue;
      }
      Deadlines.Step step =
          needsRoom || steps < 2 ? deadlines.step(now, needsRoom) : Deadlines.Step.NOTHING;
      if (step == Deadlines.Step.NOTHING) {
        return;
      }
      inVain += step == Deadlines.Step.SEARCHED ? 1 : 0;
    }
  }

  /** Begins a change of settings, which {@link #catchUp} carries out. None may be under way. */
  Ranking.Retuning retune(PolicySettings goal) {
    applyAllHits();
    lock.beginChange();
    Ranking.Retuning retuning =
        ranking.retune(limiter == null ? goal : goal.withCapacity(limiter.capacity()));
    lock.endChange();
    return retuning;
  }

  /**
   * Releases what has expired and carries on with a change of settings, for at most so many steps.
   * Tells whether nothing is left of either.
   */
  boolean catchUp(long now, int steps) {
    lock.beginChange();
    int left = steps;
    for (; left > 0; left--) {
      if (releaseOneInvalid()) {
        continue;
      }
      boolean needsRoom = ranking.isOverCapacity();
      if (deadlines == null || deadlines.step(now, needsRoom) == Deadlines.Step.NOTHING) {
        if (!ranking.isRetuning()) {
          long capacity = limiter == null ? ranking.capacity() : limiter.capacity();
          if (capacity == ranking.capacity()) {
            break;
          }
          ranking.refit(capacity);
        }
        retuneOneStep();
      }
    }
    followPolicy();
    lock.endChange();
    countBytes();
    return left > 0;
  }

  private void followPolicy() {
    if (ordersHits != ranking.needsOrderedHits()) {
      hits.drainAll();
      ordersHits = ranking.needsOrderedHits();
    }
  }

  private void retuneOneStep() {
    try {
      ranking.step();
    } catch (OutOfMemoryError full) {
      // What the new policy has taken is given back now, and not by the next call.
      repair();
      throw full;
    }
  }

  /**
   * Makes the queues and the deadlines anew from the table, which is always whole, and so ends a
   * change that was cut short. The entries keep their signs of reuse but lose their order, and the
   * ghosts are forgotten. A change of settings that was under way is undone. Tags cannot be made
   * anew, so a cache that has any loses its entries. If this fails too, it can be done again.
   */
  void repair() {
    assert lock.isHeldByCaller() && lock.isChanging();
    table.detachAll();
    ranking = new Ranking(this, ranking.settings());
    deadlines = newDeadlines(timing);
    table.forEach(
        new Consumer<Node>() {
          @Override
          public void accept(Node node) {
            salvage(node);
          }
        });
    tags = null;
    ranking.endSalvage();
    followPolicy();
    lock.endChange();
  }

  private void salvage(Node node) {
    if (tags != null && node.isAlive()) {
      left(
          journal.open(node.key, RemovalCause.SIZE),
          requireNonNull(node.kill()),
          RemovalCause.SIZE);
    }
    if (!node.isAlive()) {
      table.remove(node);
      return;
    }
    ranking.salvage(node);
    if (deadlines != null) {
      deadlines.schedule(node);
    }
  }

  private void drop(Node node, RemovalCause cause) {
    ranking.remove(node);
    kill(node, cause);
    table.remove(node);
  }

  private void kill(Node node, RemovalCause given) {
    assert lock.isHeldByCaller() && lock.isChanging();
    RemovalCause cause = isInvalid(node) ? RemovalCause.EXPLICIT : given;
    Removals.Removal removal = journal.open(node.key, cause);
    Object value = node.kill();
    if (value != null) {
      left(removal, value, cause);
    }
    untag(node);
  }

  private void left(Removals.@Nullable Removal removal, Object value, RemovalCause cause) {
    if (removal != null) {
      removal.value = value;
    }
    if (cause == RemovalCause.SIZE) {
      counters.underLock.add(Counters.EVICTIONS, 1);
    } else if (cause == RemovalCause.EXPIRED) {
      counters.underLock.add(Counters.EXPIRATIONS, 1);
    }
  }

  @Override
  public void evict(Entry entry, boolean leaveGhost) {
    kill((Node) entry, RemovalCause.SIZE);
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
