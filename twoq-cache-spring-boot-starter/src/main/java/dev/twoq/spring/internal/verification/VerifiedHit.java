package dev.twoq.spring.internal.verification;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.twoq.cache.Cached;
import dev.twoq.spring.internal.cache.CacheCaller;
import dev.twoq.spring.internal.invocation.CacheInvocation;
import dev.twoq.spring.internal.load.KeyMiss;
import dev.twoq.spring.internal.load.PendingPut;
import dev.twoq.spring.internal.store.CacheStore;
import dev.twoq.spring.internal.store.LoadPurpose;
import dev.twoq.spring.internal.tags.EntryTags;
import dev.twoq.spring.internal.tags.TagEvictionClock;
import dev.twoq.spring.internal.transaction.Transaction;
import dev.twoq.spring.internal.transaction.Transactions;
import dev.twoq.spring.internal.verify.Comparison;
import dev.twoq.spring.internal.verify.Verdict;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * One hit that is being verified. It holds a claim on its key as a miss does, so that it notices a
 * write and cannot undo one.
 */
public final class VerifiedHit extends KeyMiss {
  /**
   * How long another instance's invalidation, or a commit's second eviction, may take to arrive.
   */
  private static final long GRACE_MILLIS = 1000;

  private static final long LONGEST_WAIT_SECONDS = 10;

  final CacheStore store;

  /** Its place among the elements of a {@code @CacheableEach} call. */
  public final int index;

  final Comparison comparison;

  /** What the method has given. It is null if the method has left the element out. */
  @Nullable Cached<Object> fresh;

  Verdict verdict = Verdict.UNKNOWN;

  private final CacheInvocation call;
  private final Object id;
  private final @Nullable Object cached;
  private final PendingPut put;

  /**
   * A write records its change before it removes the entry, so it may have done the first already.
   */
  private final long began;

  private final long tagsAsOf = TagEvictionClock.now();
  private final List<String> tags;
  private @Nullable Transaction transaction = Transactions.current();

  public VerifiedHit(CacheInvocation call, CacheCaller.Served hit, int index, boolean deferred) {
    this.call = call;
    this.index = index;
    began = call.method.writes.earliestStart();
    store = hit.store();
    id = hit.id();
    cached = hit.value();
    tags =
        store.local.mayHaveTags()
            ? requireNonNullElse(store.local.engine.tagsOf(id, cached), List.of())
            : List.of();
    comparison = new Comparison(requireNonNull(store.verifier), id, cached, call);
    put = new PendingPut(store, id, LoadPurpose.VERIFY, false, call.mode.withDeferred(deferred));
    put.origin = call;
    add(put);
  }

  /** A publisher reads the source in the transaction that subscribes to it. */
  void joinTransaction() {
    Transaction subscribers = Transactions.current();
    transaction = subscribers == null ? transaction : subscribers;
    put.joinTransaction();
  }

  @Nullable Object freshValue() {
    return fresh == null ? null : fresh.value();
  }

  void judge() {
    verdict = comparison.judge(freshValue());
    boolean mayBeNewer =
        comparison.uncommitted
            && verdict != Verdict.MUTATED
            && (transaction == null || !transaction.hasStored(store, id, cached));
    if (verdict.isWrong()
        && (mayBeNewer
            || put.readOldData()
            || tagsEvictedSinceSnapshot()
            || !store.local.holds(id, cached))) {
      verdict = Verdict.OVERLAPPED;
    }
  }

  /** The caller's transaction may then read an older row than the one that is cached. */
  private boolean tagsEvictedSinceSnapshot() {
    return transaction != null
        && !tags.isEmpty()
        && new EntryTags(tags, tagsAsOf, transaction.began, store.local.manager).isOutdated();
  }

  boolean answersWithFresh() {
    return verdict.isWrong() || verdict == Verdict.OVERLAPPED;
  }

  /** Returns the value for the caller. */
  public @Nullable Object answer() {
    return answersWithFresh() ? freshValue() : store.handOut(cached);
  }

  /**
   * Replaces a wrong entry. In a cluster it is evicted instead, since the other instances' copies
   * are likely to be wrong too. So it is in a writing transaction, whose result may be uncommitted,
   * and in a cache that tracks tables.
   */
  void correct(boolean cacheable, List<String> newTags) {
    try {
      if (cacheable
          && !store.isClustered()
          && store.tracker == null
          && (transaction == null || transaction.readOnly)
          && store.local.engine.accepts(freshValue())) {
        put.complete(freshValue(), newTags);
        comparison.replacedBy(store.local.core.peek(id));
      }
    } finally {
      // The new value may have been refused, or may be waiting for a commit.
      if (store.local.holds(id, cached)) {
        store.evictNow(List.of(id), call.mode.async());
      }
    }
  }

  /**
   * Counts the verdict. A difference may be due to a write whose eviction is still to come, so that
   * is waited for in the background.
   */
  void conclude() {
    end();
    if (!verdict.isWrong() || verdict == Verdict.MUTATED) {
      comparison.conclude(verdict);
      return;
    }
    List<CompletableFuture<Boolean>> awaited = new ArrayList<>(call.method.writes.now());
    CompletableFuture<Boolean> committed = commitOf(transaction);
    awaited.add(committed);
    if (store.isClustered() || store.tracker != null || store.local.hasWriters()) {
      awaited.add(
          new CompletableFuture<Boolean>()
              .completeOnTimeout(true, GRACE_MILLIS, TimeUnit.MILLISECONDS));
    }
    var unused =
        CompletableFuture.allOf(awaited.toArray(CompletableFuture<?>[]::new))
            .orTimeout(LONGEST_WAIT_SECONDS, TimeUnit.SECONDS)
            .whenComplete(
                (done, timeout) ->
                    comparison.conclude(
                        timeout != null || !committed.join() || wasEvicted()
                            ? Verdict.OVERLAPPED
                            : verdict));
  }

  private boolean wasEvicted() {
    return store.local.changedSince(id, began)
        || (!tags.isEmpty()
            && new EntryTags(tags, tagsAsOf, began, store.local.manager).isOutdated());
  }

  /** The caller's own transaction may have written the row, and may evict it later or roll back. */
  private static CompletableFuture<Boolean> commitOf(@Nullable Transaction transaction) {
    CompletableFuture<Boolean> committed = new CompletableFuture<>();
    if (transaction == null || transaction.readOnly) {
      committed.complete(true);
    } else if (!transaction.defer(
        (mayHaveCommitted, rolledBack) -> committed.complete(!rolledBack))) {
      committed.complete(!transaction.isOpen() && !transaction.hasFailed());
    }
    return committed;
  }
}
