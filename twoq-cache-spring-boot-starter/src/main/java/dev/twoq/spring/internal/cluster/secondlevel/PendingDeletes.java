package dev.twoq.spring.internal.cluster.secondlevel;

import static java.util.Objects.requireNonNull;

import dev.twoq.spring.internal.cluster.invalidation.CacheScope;
import dev.twoq.spring.internal.cluster.invalidation.KeySet;
import dev.twoq.spring.internal.cluster.invalidation.MessageTrailer;
import dev.twoq.spring.internal.cluster.invalidation.Outbox;
import dev.twoq.spring.internal.store.KeyNamespaces;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The deletes that this instance has yet to make in the second level. They are retried until they
 * succeed, and until then their entries are not read.
 *
 * <p>As a rule a delete takes a moment, and then the others are told to drop its keys. If it takes
 * longer, they are told at once that it is pending, reminded each second, and told again when it is
 * done; {@link PeerPendingDeletes} is their side.
 */
public final class PendingDeletes {
  private static final long GRACE = TimeUnit.MILLISECONDS.toNanos(25);
  private static final long REMINDER = TimeUnit.SECONDS.toNanos(1);
  private static final long RETRY = TimeUnit.MILLISECONDS.toNanos(500);
  private static final int MAX_RUNNING = 16;

  /** Enough for the scan of a small database, after which a write is safe from it. */
  private static final long BRIEFLY = TimeUnit.MILLISECONDS.toNanos(200);

  /** Deletes entries of a scope. */
  public interface Deleter {
    /** Returns those that may still be there. */
    KeySet delete(CacheScope scope, KeySet entries);

    /** Tells whether the deletion itself has the others drop its keys. */
    default boolean announces() {
      return false;
    }
  }

  /** Deletions that are made together, and the keys that the others are to drop for them. */
  private final class Batch {
    final long since = System.nanoTime();
    final KeySet told = new KeySet();
    CompletableFuture<Boolean> attempted = new CompletableFuture<>();
    KeySet entries = new KeySet();
    KeySet untold = new KeySet();
    long slots;

    void add(KeySet more) {
      entries.addAll(more);
      slots |=
          entries.isAll()
              ? MessageTrailer.ALL_SLOTS
              : more.list().stream().mapToLong(slotOf).reduce(0, (a, b) -> a | b);
    }

    int size() {
      return Math.max(entries.size(), told.size() + untold.size());
    }
  }

  /** What is pending in one scope. */
  private static final class ScopeDeletes {
    @Nullable Batch waiting;
    @Nullable Batch running;
    long notBefore = System.nanoTime();
    boolean announced;
    long announcedAt;

    /** The slots that the others have been told not to read. */
    volatile long announcedSlots;

    List<Batch> batches() {
      return Stream.of(running, waiting).filter(Objects::nonNull).toList();
    }

    int size() {
      return (running == null ? 0 : running.size()) + (waiting == null ? 0 : waiting.size());
    }
  }

  private final int limit;
  private final Outbox outbox;
  private final Map<String, Deleter> deleters = new ConcurrentHashMap<>();
  private final ToLongFunction<byte[]> slotOf;
  private final Executor threads;
  private final ScheduledExecutorService timer;

  /** Changed only under this object's monitor, which is never held while anything waits. */
  private final Map<CacheScope, ScopeDeletes> byScope = new ConcurrentHashMap<>();

  private int size;
  private int running;
  private boolean watching;

  public PendingDeletes(
      int limit,
      Outbox outbox,
      ToLongFunction<byte[]> slotOf,
      Executor threads,
      ScheduledExecutorService timer) {
    this.limit = limit;
    this.outbox = outbox;
    this.slotOf = slotOf;
    this.threads = threads;
    this.timer = timer;
  }

  void register(String cache, Deleter deleter) {
    deleters.put(cache, deleter);
  }

  private Deleter deleterOf(CacheScope scope) {
    return requireNonNull(deleters.get(scope.cache()));
  }

  /** Returns an entry's bit, as in {@link MessageTrailer#pendingSlots}. */
  long slotOf(byte[] entry) {
    return slotOf.applyAsLong(entry);
  }

  /**
   * Adds a deletion. Past the limit, all of its scope is deleted.
   *
   * @param key as the others know it; null for all
   * @param entry as Redis knows it; null for all
   * @return done once there has been an attempt, or at once if the last one failed
   */
  public synchronized CompletableFuture<?> add(
      CacheScope scope, byte @Nullable [] key, byte @Nullable [] entry) {
    ScopeDeletes pending = byScope.computeIfAbsent(scope, unused -> new ScopeDeletes());
    int others = size - pending.size();
    Batch batch = pending.waiting == null ? new Batch() : pending.waiting;
    pending.waiting = batch;
    batch.add(KeySet.of(entry));
    batch.untold.add(key);
    if (others + pending.size() > limit) {
      batch.add(KeySet.of(null));
      batch.told.widen();
      batch.untold.widen();
    }
    size = others + pending.size();
    startIfDue(scope, pending);
    watch();
    return batch.attempted;
  }

  /**
   * Waits for what {@link #add} returned. A long deletion goes on in the background, and nobody
   * reads its entries meanwhile.
   */
  public static void awaitBriefly(Future<?> attempt) {
    try {
      attempt.get(BRIEFLY, TimeUnit.NANOSECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } catch (ExecutionException | TimeoutException stillPending) {
      // It is tried until it is done.
    }
  }

  boolean isPending(CacheScope scope, byte[] entry) {
    if (byScope.isEmpty()) {
      return false;
    }
    synchronized (this) {
      return byScope.entrySet().stream()
          .filter(
              each ->
                  each.getKey().cache().equals(scope.cache())
                      && KeyNamespaces.covers(each.getKey().prefix(), scope.prefix()))
          .flatMap(each -> each.getValue().batches().stream())
          .anyMatch(batch -> batch.entries.contains(entry));
    }
  }

  /** Returns only what has been announced, since only that ends in a notice that it is done. */
  public long announcedSlots(CacheScope scope) {
    ScopeDeletes pending = byScope.get(scope);
    return pending == null ? 0 : pending.announcedSlots;
  }

  public synchronized int size() {
    return size;
  }

  /** Tells whether any delete has yet to have its first attempt. */
  public synchronized boolean anyUntried() {
    return byScope.values().stream()
        .flatMap(pending -> pending.batches().stream())
        .anyMatch(batch -> !batch.attempted.isDone());
  }

  /** Tries at once what failed while there was no link. */
  public synchronized void tryAgain() {
    for (ScopeDeletes pending : byScope.values()) {
      pending.notBefore = System.nanoTime();
      if (pending.waiting != null && pending.waiting.attempted.isDone()) {
        pending.waiting.attempted = new CompletableFuture<>();
      }
    }
    byScope.forEach(this::startIfDue);
  }

  private void watch() {
    if (!watching && !byScope.isEmpty()) {
      watching = true;
      var unused = timer.schedule(this::review, GRACE, TimeUnit.NANOSECONDS);
    }
  }

  private synchronized void review() {
    watching = false;
    byScope.forEach(
        (scope, pending) -> {
          announce(scope, pending, System.nanoTime());
          startIfDue(scope, pending);
        });
    watch();
  }

  private void announce(CacheScope scope, ScopeDeletes pending, long now) {
    size -= pending.size();
    for (Batch batch : pending.batches()) {
      if (!batch.untold.isEmpty() && now - batch.since >= GRACE) {
        pending.announcedSlots |= batch.slots;
        outbox.add(scope, MessageTrailer.Kind.PENDING, batch.untold);
        batch.told.addAll(batch.untold);
        batch.untold = new KeySet();
        pending.announced = true;
        pending.announcedAt = now;
      }
    }
    size += pending.size();
    if (pending.announced && now - pending.announcedAt >= REMINDER) {
      outbox.add(scope, MessageTrailer.Kind.STILL_PENDING, new KeySet());
      pending.announcedAt = now;
    }
  }

  private void startIfDue(CacheScope scope, ScopeDeletes pending) {
    Batch batch = pending.waiting;
    if (batch == null
        || pending.running != null
        || running == MAX_RUNNING
        || System.nanoTime() - pending.notBefore < 0) {
      return;
    }
    try {
      threads.execute(() -> run(scope, pending, batch));
    } catch (RejectedExecutionException closed) {
      return;
    }
    pending.waiting = null;
    pending.running = batch;
    running++;
  }

  private void run(CacheScope scope, ScopeDeletes pending, Batch batch) {
    KeySet left = batch.entries;
    try {
      left = deleterOf(scope).delete(scope, left);
    } finally {
      settle(scope, pending, batch, left);
    }
  }

  private synchronized void settle(
      CacheScope scope, ScopeDeletes pending, Batch batch, KeySet left) {
    size -= pending.size();
    running--;
    pending.running = null;
    Batch next = pending.waiting;
    if (!left.isEmpty()) {
      batch.entries = new KeySet();
      batch.slots = 0;
      batch.add(left);
      if (next != null) {
        batch.add(next.entries);
        batch.told.addAll(next.told);
        batch.untold.addAll(next.untold);
        next.attempted.complete(true);
      }
      next = batch;
      pending.notBefore = System.nanoTime() + RETRY;
    }
    pending.waiting = next;
    pending.announcedSlots &= next == null ? 0 : next.slots;
    size += pending.size();
    if (left.isEmpty()) {
      tellDeleted(scope, pending, batch);
    }
    if (next == null) {
      byScope.remove(scope);
    }
    batch.attempted.complete(true);
    byScope.forEach(this::startIfDue);
  }

  private void tellDeleted(CacheScope scope, ScopeDeletes pending, Batch batch) {
    if (!batch.untold.isEmpty() && !deleterOf(scope).announces()) {
      outbox.add(scope, MessageTrailer.Kind.DROP, batch.untold);
    }
    if (pending.announced) {
      outbox.add(scope, MessageTrailer.Kind.DELETED, batch.told);
    }
  }
}
