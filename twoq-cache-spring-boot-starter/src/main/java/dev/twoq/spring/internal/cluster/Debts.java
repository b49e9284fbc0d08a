package dev.twoq.spring.internal.cluster;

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
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The deletions that this instance still owes the second level. Until one is made, its entries are
 * not read.
 *
 * <p>As a rule a deletion takes a moment, and then the others are told to drop its keys. If it
 * takes longer, they are told at once that it is owed, reminded each second, and told again when it
 * is paid; {@link OthersDebts} is their side.
 */
final class Debts {
  private static final long GRACE = TimeUnit.MILLISECONDS.toNanos(25);
  private static final long REMINDER = TimeUnit.SECONDS.toNanos(1);
  private static final long RETRY = TimeUnit.MILLISECONDS.toNanos(500);
  private static final int MAX_PAYING = 16;

  /** Enough for the scan of a small database, after which a write is safe from it. */
  private static final long BRIEFLY = TimeUnit.MILLISECONDS.toNanos(200);

  /** Deletes entries of a scope. */
  interface Eraser {
    /** Returns those that may still be there. */
    Keys erase(Scope scope, Keys entries);

    /** Tells whether the deletion itself has the others drop its keys. */
    default boolean announces() {
      return false;
    }
  }

  /** Deletions that are made together, and the keys that the others are to drop for them. */
  private static final class Debt {
    final long since = System.nanoTime();
    final Keys told = new Keys();
    CompletableFuture<Boolean> attempted = new CompletableFuture<>();
    Keys entries = new Keys();
    Keys untold = new Keys();
    long slots;

    void add(Keys more) {
      entries.addAll(more);
      slots |=
          entries.isAll()
              ? Slots.ALL
              : more.list().stream().mapToLong(Slots::setOf).reduce(0, (a, b) -> a | b);
    }

    int size() {
      return Math.max(entries.size(), told.size() + untold.size());
    }
  }

  /** What is owed in one scope. */
  private static final class Account {
    @Nullable Debt waiting;
    @Nullable Debt paying;
    long notBefore = System.nanoTime();
    boolean announced;
    long announcedAt;

    /** The slots that the others have been told not to read. */
    volatile long shut;

    List<Debt> debts() {
      return Stream.of(paying, waiting).filter(Objects::nonNull).toList();
    }

    int size() {
      return (paying == null ? 0 : paying.size()) + (waiting == null ? 0 : waiting.size());
    }
  }

  private final int limit;
  private final Outbox outbox;
  private final Function<Scope, Eraser> erasers;
  private final Executor threads;
  private final ScheduledExecutorService timer;

  /** Changed only under this object's monitor, which is never held while anything waits. */
  private final Map<Scope, Account> accounts = new ConcurrentHashMap<>();

  private int size;
  private int paying;
  private boolean watching;

  Debts(
      int limit,
      Outbox outbox,
      Function<Scope, Eraser> erasers,
      Executor threads,
      ScheduledExecutorService timer) {
    this.limit = limit;
    this.outbox = outbox;
    this.erasers = erasers;
    this.threads = threads;
    this.timer = timer;
  }

  /**
   * Adds a deletion. Past the limit, all of its scope is deleted.
   *
   * @param key as the others know it; null for all
   * @param entry as Redis knows it; null for all
   * @return done once there has been an attempt, or at once if the last one failed
   */
  synchronized CompletableFuture<?> add(
      Scope scope, byte @Nullable [] key, byte @Nullable [] entry) {
    Account account = accounts.computeIfAbsent(scope, unused -> new Account());
    int others = size - account.size();
    Debt debt = account.waiting == null ? new Debt() : account.waiting;
    account.waiting = debt;
    debt.add(Keys.of(entry));
    debt.untold.add(key);
    if (others + account.size() > limit) {
      debt.add(Keys.of(null));
      debt.told.widen();
      debt.untold.widen();
    }
    size = others + account.size();
    payIfDue(scope, account);
    watch();
    return debt.attempted;
  }

  /**
   * Waits for what {@link #add} returned. A long deletion goes on in the background, and nobody
   * reads its entries meanwhile.
   */
  static void awaitBriefly(Future<?> attempt) {
    try {
      attempt.get(BRIEFLY, TimeUnit.NANOSECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } catch (ExecutionException | TimeoutException stillOwed) {
      // It is tried until it is done.
    }
  }

  boolean owes(Scope scope, byte[] entry) {
    if (accounts.isEmpty()) {
      return false;
    }
    synchronized (this) {
      return accounts.entrySet().stream()
          .filter(
              owed ->
                  owed.getKey().cache().equals(scope.cache())
                      && KeyNamespaces.covers(owed.getKey().prefix(), scope.prefix()))
          .flatMap(owed -> owed.getValue().debts().stream())
          .anyMatch(debt -> debt.entries.contains(entry));
    }
  }

  /** Returns only what has been announced, since only that ends in a notice that it is paid. */
  long slotsShut(Scope scope) {
    Account account = accounts.get(scope);
    return account == null ? 0 : account.shut;
  }

  synchronized int size() {
    return size;
  }

  /** Tells whether anything is owed that has not been tried in vain. */
  synchronized boolean anyUntried() {
    return accounts.values().stream()
        .flatMap(account -> account.debts().stream())
        .anyMatch(debt -> !debt.attempted.isDone());
  }

  /** Tries at once what failed while there was no link. */
  synchronized void tryAgain() {
    for (Account account : accounts.values()) {
      account.notBefore = System.nanoTime();
      if (account.waiting != null && account.waiting.attempted.isDone()) {
        account.waiting.attempted = new CompletableFuture<>();
      }
    }
    accounts.forEach(this::payIfDue);
  }

  private void watch() {
    if (!watching && !accounts.isEmpty()) {
      watching = true;
      var unused = timer.schedule(this::review, GRACE, TimeUnit.NANOSECONDS);
    }
  }

  private synchronized void review() {
    watching = false;
    accounts.forEach(
        (scope, account) -> {
          announce(scope, account, System.nanoTime());
          payIfDue(scope, account);
        });
    watch();
  }

  private void announce(Scope scope, Account account, long now) {
    size -= account.size();
    for (Debt debt : account.debts()) {
      if (!debt.untold.isEmpty() && now - debt.since >= GRACE) {
        account.shut |= debt.slots;
        outbox.add(scope, Postscript.Kind.OWED, debt.untold);
        debt.told.addAll(debt.untold);
        debt.untold = new Keys();
        account.announced = true;
        account.announcedAt = now;
      }
    }
    size += account.size();
    if (account.announced && now - account.announcedAt >= REMINDER) {
      outbox.add(scope, Postscript.Kind.STILL_OWED, new Keys());
      account.announcedAt = now;
    }
  }

  private void payIfDue(Scope scope, Account account) {
    Debt debt = account.waiting;
    if (debt == null
        || account.paying != null
        || paying == MAX_PAYING
        || System.nanoTime() - account.notBefore < 0) {
      return;
    }
    try {
      threads.execute(() -> pay(scope, account, debt));
    } catch (RejectedExecutionException closed) {
      return;
    }
    account.waiting = null;
    account.paying = debt;
    paying++;
  }

  private void pay(Scope scope, Account account, Debt debt) {
    Keys left = debt.entries;
    try {
      left = erasers.apply(scope).erase(scope, left);
    } finally {
      settle(scope, account, debt, left);
    }
  }

  private synchronized void settle(Scope scope, Account account, Debt debt, Keys left) {
    size -= account.size();
    paying--;
    account.paying = null;
    Debt next = account.waiting;
    if (!left.isEmpty()) {
      debt.entries = new Keys();
      debt.slots = 0;
      debt.add(left);
      if (next != null) {
        debt.add(next.entries);
        debt.told.addAll(next.told);
        debt.untold.addAll(next.untold);
        next.attempted.complete(true);
      }
      next = debt;
      account.notBefore = System.nanoTime() + RETRY;
    }
    account.waiting = next;
    account.shut &= next == null ? 0 : next.slots;
    size += account.size();
    if (left.isEmpty()) {
      tellPaid(scope, account, debt);
    }
    if (next == null) {
      accounts.remove(scope);
    }
    debt.attempted.complete(true);
    accounts.forEach(this::payIfDue);
  }

  private void tellPaid(Scope scope, Account account, Debt debt) {
    if (!debt.untold.isEmpty() && !erasers.apply(scope).announces()) {
      outbox.add(scope, Postscript.Kind.DROP, debt.untold);
    }
    if (account.announced) {
      outbox.add(scope, Postscript.Kind.PAID, debt.told);
    }
  }
}
