package dev.twoq.spring.internal.load;

import dev.twoq.cache.Cached;
import dev.twoq.cache.internal.seam.Miss;
import dev.twoq.cache.internal.seam.Scoped;
import dev.twoq.spring.internal.findings.Findings;
import dev.twoq.spring.internal.findings.Origin;
import dev.twoq.spring.internal.findings.ValueTypes;
import dev.twoq.spring.internal.remote.RemoteMiss;
import dev.twoq.spring.internal.store.CacheStore;
import dev.twoq.spring.internal.store.LoadPurpose;
import dev.twoq.spring.internal.store.LocalStore;
import dev.twoq.spring.internal.store.ReadTracker;
import dev.twoq.spring.internal.tags.EntryTags;
import dev.twoq.spring.internal.tags.TagEvictionClock;
import dev.twoq.spring.internal.transaction.AfterEnd;
import dev.twoq.spring.internal.transaction.ChangeHistory;
import dev.twoq.spring.internal.transaction.ChangeMode;
import dev.twoq.spring.internal.transaction.Transaction;
import dev.twoq.spring.internal.transaction.Transactions;
import java.util.List;
import java.util.Set;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * A miss in one cache, from the look-up until its result is stored or given up. It holds a claim on
 * the key, which an eviction or a write cancels. {@link #complete} decides whether a result is
 * stored.
 */
public final class PendingPut implements RemoteMiss {
  public final CacheStore store;
  public final LoadPurpose purpose;

  /** Null for a call by hand, and behind a wrapper, which may change the value. */
  public @Nullable Origin origin;

  /** See {@link HitGuard#missesInsideLoad}. */
  boolean missedInside;

  private final Object id;
  private final Miss<Object> claim;
  private final ChangeMode mode;

  /**
   * Whether the caller's transaction has changed the key, so that no other caller's value will do.
   */
  private final boolean followsOwnWrite;

  // The steps may be on different threads, but each hands the miss on to the next.
  private @Nullable Transaction transaction;

  /** The stamp of {@link ChangeHistory} as of which the source may be read. */
  private long snapshot = ChangeHistory.UNDATED;

  /** The time on the {@link TagEvictionClock} before the method ran. */
  private long loadBegan = TagEvictionClock.now();

  private final long openedAt = loadBegan;

  private LoadReads reads = LoadReads.BY_HAND;
  private int savepointRollbacks;
  private boolean hasRunAlready;
  private boolean forCallerOnly;
  private boolean handled;
  private boolean outdated;
  private @Nullable Long firstAsked;
  private @Nullable BiConsumer<@Nullable Object, @Nullable EntryTags> remoteStore;
  private @Nullable Runnable whenOver;

  public PendingPut(
      CacheStore store, Object id, LoadPurpose purpose, boolean followsOwnWrite, ChangeMode mode) {
    this.store = store;
    this.id = id;
    this.purpose = purpose;
    this.followsOwnWrite = followsOwnWrite;
    this.mode = mode;
    store.writer.learnKey(Scoped.keyOf(id));
    claim = store.local.engine.openMiss(id, purpose != LoadPurpose.MISS);
    joinTransaction();
  }

  /**
   * Opens the same miss anew, for one subscriber of a publisher.
   *
   * @param ranAt the stamp at which the method was called, or {@code UNDATED} if it is still to be
   */
  public PendingPut reopen(long ranAt) {
    PendingPut again = new PendingPut(store, id, purpose, followsOwnWrite, mode);
    again.origin = origin;
    if (ranAt != ChangeHistory.UNDATED) {
      again.hasRunAlready = true;
      again.loadBegan = loadBegan;
      again.snapshot = Math.min(again.snapshot, Math.min(snapshot, ranAt));
      again.follow(transaction);
    }
    return again;
  }

  /** A publisher may be subscribed to in a transaction that it was not made in. */
  public void joinTransaction() {
    follow(Transactions.current());
  }

  private void follow(@Nullable Transaction next) {
    if (next != null && next != transaction) {
      // Only one is followed, so what another may yet undo is not stored.
      outdated |=
          transaction != null
              && !transaction.readOnly
              && (transaction.isOpen() || transaction.hasFailed());
      transaction = next;
      savepointRollbacks = next.savepointRollbacks();
      snapshot = Math.min(snapshot, next.began);
    }
  }

  /** A put may come on a thread of another namespace, so this takes the bare key. */
  public boolean isFor(CacheStore other, Object key) {
    Object own = Scoped.keyOf(id);
    return store == other && (own == key || key.equals(own));
  }

  /** Leaves the key to an enclosing load, which is going to store it. */
  public void leaveToEnclosingLoad() {
    abandon();
    forCallerOnly = true;
  }

  /** Tells whether this miss may wait for other callers' loads, and they for its. */
  boolean canShare() {
    return store.local.engine.isOn() && !forCallerOnly && !followsOwnWrite && !waitsForCommit();
  }

  boolean asksSecondLevel() {
    return store.secondLevel != null && !forCallerOnly;
  }

  /** A tracked result may be an entity that its transaction goes on to change. */
  private boolean waitsForCommit() {
    return (mode.deferred() || store.tracker != null)
        && transaction != null
        && !transaction.readOnly;
  }

  void copiedFromSecondLevel(@Nullable Object value) {
    if (store.verifier != null) {
      store.verifier.stored(id, value, null, null);
    }
  }

  /** Notes that the method is run now, for so many keys. See {@link Miss#start}. */
  void start(int keys, PendingPut first) {
    loadBegan = hasRunAlready ? loadBegan : TagEvictionClock.now();
    claim.start(keys, first.claim);
  }

  void loaded(LoadReads made) {
    reads = made;
    snapshot = Math.min(snapshot, made.asOf());
    outdated |= store.tracker != null && made.uncommitted();
    claim.loaded();
  }

  /** The claim stays open, since a publisher may be subscribed to again. */
  void failed(Throwable failure) {
    if (readOldData()) {
      claim.stepDown();
    }
    claim.failed(failure);
    releaseLease();
  }

  /** Returns the old value that may stand in for a failure, if any. */
  @Nullable Cached<Object> staleFor(Throwable failure) {
    return forCallerOnly || followsOwnWrite ? null : claim.fallback(failure);
  }

  /**
   * Tells whether the source may have been read before a change to the key, or before a rollback.
   */
  public boolean readOldData() {
    Transaction own = transaction;
    boolean undone =
        own != null
            && !own.readOnly
            && (own.hasFailed() || own.savepointRollbacks() != savepointRollbacks);
    return outdated || undone || store.local.changedSince(id, snapshot);
  }

  /**
   * Tells whether its result may be older than a change that had ended when another miss of the key
   * began.
   */
  boolean mayPredate(PendingPut later) {
    return store.local.changedSince(id, snapshot)
        || (store.local.mayHaveTags() && loadBegan < later.openedAt);
  }

  /** Like {@link #complete}, but rejects and throws for a null that the cache does not allow. */
  public void completeOrThrow(@Nullable Object result, List<String> tagNames) {
    Object value = LocalStore.unmarked(result);
    if (store.local.engine.accepts(value)) {
      complete(value, tagNames);
    } else {
      reject();
      store.local.checkNull(value);
    }
  }

  /** Stores the result: now, at the commit, or not at all. */
  public void complete(@Nullable Object result, List<String> tagNames) {
    if (forCallerOnly || readOldData()) {
      abandon();
      return;
    }
    if (store.tracker != null && !isAdmittedBy(store.tracker, result, tagNames)) {
      reject();
      return;
    }
    Object value;
    try {
      value = store.takeIn(id, result, origin, true);
    } catch (RuntimeException refused) {
      reject();
      throw refused;
    }
    handled = true;
    EntryTags tags = store.tags(tagNames, loadBegan, snapshot);
    Transaction own = transaction;
    if (own != null && waitsForCommit() && own.isOpen()) {
      defer(own, value, tags);
      return;
    }

    storeNow(value, tags);
    if (own != null
        && (!own.readOnly || followsOwnWrite)
        && !own.filled(store, id, value)
        && own.hasFailed()) {
      store.evictNow(List.of(id), mode.async());
    }
  }

  private boolean isAdmittedBy(
      ReadTracker tracker, @Nullable Object result, List<String> tagNames) {
    String unseen = reads.unseen();
    if (unseen != null) {
      tracker.reportUnseen(unseen, origin);
    }
    return unseen == null && tracker.admits(result, tagNames, origin);
  }

  private void defer(Transaction own, @Nullable Object value, @Nullable EntryTags tags) {
    AfterEnd result =
        (committed, rolledBack) -> {
          if (rolledBack) {
            abandon();
          } else {
            storeNow(value, tags);
          }
        };
    if (!own.defer(result)) {
      abandon();
    }
  }

  private void storeNow(@Nullable Object value, @Nullable EntryTags tags) {
    boolean stored = false;
    try {
      if (remoteStore == null) {
        stored = claim.complete(value, tags);
      } else {
        remoteStore.accept(value, tags);
      }
    } catch (Throwable failure) {
      abandon();
      throw failure;
    }
    releaseLease();
    // A nested call on another thread may have stored the same value without these tags.
    List<String> held =
        stored || tags == null || value == null ? null : store.local.engine.tagsOf(id, value);
    if (tags != null && held != null && !Set.copyOf(held).containsAll(tags.names())) {
      store.evictNow(List.of(id), true);
    }
  }

  /**
   * Ends the miss with a result that is not to be cached. The key's old value goes all the same.
   */
  public void reject() {
    reject(false, false);
  }

  /**
   * The same for one key of many.
   *
   * @param notInSource whether those who wait may take it that the source lacks the key
   * @param withoutWaiting whether to leave the second level to the background
   */
  public void reject(boolean notInSource, boolean withoutWaiting) {
    if (forCallerOnly || readOldData()) {
      abandon();
      return;
    }
    handled = true;
    // An evicted tag may be the news that the source has the key now.
    boolean trusted =
        notInSource && (!store.local.mayHaveTags() || loadBegan == TagEvictionClock.now());
    boolean stood = trusted ? claim.rejectAsNotInSource() : claim.reject();
    if (stood && purpose == LoadPurpose.REFRESH && store.secondLevel != null) {
      // Or the next miss would copy the old value back.
      store.evictNow(List.of(id), withoutWaiting || mode.async());
    }
    releaseLease();
  }

  /** Ends the miss, unless it has its result. */
  public void end() {
    if (!handled) {
      abandon();
    }
  }

  private void abandon() {
    claim.abandon();
    releaseLease();
  }

  /** Tells other instances to expect no result. One may still be stored. */
  void releaseLease() {
    Runnable action = whenOver;
    if (action != null) {
      whenOver = null;
      action.run();
    }
  }

  @Override
  public Object id() {
    return id;
  }

  @Override
  public Miss<Object> claim() {
    return claim;
  }

  @Override
  public boolean needsSource() {
    return purpose == LoadPurpose.REFRESH || followsOwnWrite;
  }

  @Override
  public boolean canUse(@Nullable Object value) {
    return origin == null || ValueTypes.fits(origin.inspector().valueType, value);
  }

  @Override
  public void reportUnreadable() {
    Findings findings = store.options.findings();
    if (origin != null && findings != null) {
      origin.inspector().reportUnreadable(findings, store.local.name);
    }
  }

  @Override
  public long waited() {
    long now = System.nanoTime();
    firstAsked = firstAsked == null ? now : firstAsked;
    return now - firstAsked;
  }

  @Override
  public void storeWith(BiConsumer<@Nullable Object, @Nullable EntryTags> store) {
    remoteStore = store;
  }

  @Override
  public void whenOver(Runnable action) {
    whenOver = action;
  }
}
